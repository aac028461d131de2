igeswrite(1)

# NAME

igeswrite - write IGES 5.3 or STEP from YAML, JSON or another IGES file

# SYNOPSIS

*igeswrite* [_OPTION_]... _FILE_ [*-o* _OUT_]

# DESCRIPTION

_FILE_ is a model in YAML or JSON, in the shape that *igesq --params* prints, or
an IGES file. It may be compressed with gzip, and *-* is standard input.

A model has a list *entities*, each with a *type* and its *params* by name, and
perhaps *de*, *form*, *name*, *color*, *label*, *level*, *visible* and
*directory*. The keys *version*, *unit* and *global* are optional, and so is a
parameter that has a default. A mistake stops the run with its line.

From an IGES file, the spelling is repaired. Every entity is kept, in order, with
every parameter bit for bit, whether it is of an unknown type or broken.

# OPTIONS

*--nurbs*
	Write every curve as a Type 126 and every surface as a Type 128.

*--brep*
	Sew the faces, and write the bodies as Type 186 solids and 514 shells. An
	_OUT_ that ends in .step or .stp gets them as STEP.

*--tolerance* _D_
	How far a shape may move where it cannot be converted exactly. The default
	follows from its size.

*--strict*
	Write nothing unless the result would pass *igesq --check --strict* without
	a finding.

## Selection

With a selection, only those entities and all that they point to are written,
renumbered.

*-d*, *--de* _LIST_
	Entities by DE number, as in 3,7,11-21.

*-t*, *--type* _LIST_
	Entities by type or by class: *point*, *curve*, *surface*, *face* or *solid*.

*--name* _GLOB_
	Entities whose name or label matches.

*--level* _LIST_
	Entities on these levels.

*--visible*
	Leave out what is blanked, unless it is needed.

## Bodies

*--body* and *--revolve* imply *--brep*.

*--body* _LIST_
	Keep only these bodies, such as 1,4-6, by the numbers that *igeseval --bodies*
	gives under the same selection.

*--sew-tolerance* _D_
	The widest gap between faces that is closed. The default follows from each
	body's size and the file's resolution.

*--revolve* _X_,_Y_,_Z_,_I_,_J_,_K_,_DEGREES_
	Work on the selected solids revolved about the axis through _X_,_Y_,_Z_ along
	_I_,_J_,_K_, by an angle from -360 to 360.

*--ends* _KIND_
	*flat* (the default) revolves the section by the start half-plane. *caps*
	also keeps what is behind that plane, and carries what is ahead to the end.
	*swept* is all that the solid passes through.

*--start* _I_,_J_,_K_
	From the axis towards the start half-plane. The default is towards the
	centroid.

## Reading

*--encoding* _NAME_
	The encoding of the file's text, by iconv's names, such as *shift_jis*, *gbk*
	or *windows-1251*. The default is UTF-8 where that is valid, else
	Windows-1252.

*--max-memory* _SIZE_
	Stop with an error before the model and what is made from it take more than
	this, such as 500M or 2G.

*--no-external*
	Do not follow references to other files (Type 416). They are otherwise
	looked for in the file's own folder, when the geometry is converted.

## General

*-o*, *--output* _OUT_
	The file to write, which may be _FILE_ itself if nothing is selected or
	converted. A run that fails leaves an
	existing file as it was. The default is standard output.

*-f*, *--format* _FORMAT_
	*iges* or *step*, whatever the extension. For YAML or JSON use *igesq --params*.

*-j*, *--threads* _N_
	For reading. The default is all cores.

*-q*, *--quiet*
	Print no warnings and no progress.

*--verbose*
	Print every diagnostic, without folding repeats.

*-h*, *--help*
	Print a summary of the options.

*--version*
	Print the version.

# ENVIRONMENT

*SOURCE_DATE_EPOCH*
	The date to write, in seconds since 1970. Without it the input's own date is
	kept, or else 1 January 1970 is written. The clock is never read.

# EXIT STATUS

*0*
	Written. Entities that were broken in the input are reported and kept.

*1*
	The input was unreadable or has a mistake, a selected entity does not exist,
	*--strict* found something, or the output could not be written.

*2*
	Wrong usage.

# EXAMPLES

```
igeswrite model.yaml -o part.igs
igeswrite sloppy.igs -o clean.igs
igeswrite large.igs -d 73 -o face.igs
igeswrite faces.igs -o solid.step
igesq part.igs --params -f json | igeswrite - -o copy.igs
```

# SEE ALSO

*igesq*(1), *igeseval*(1), *igescheck*(1), *igesmesh*(1)
