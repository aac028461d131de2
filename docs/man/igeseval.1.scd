igeseval(1)

# NAME

igeseval - evaluate the geometry of an IGES file

# SYNOPSIS

*igeseval* [_OPTION_]... _FILE_

# DESCRIPTION

*igeseval* gives points, derivatives, mass properties, ray hits, closest points
and sections, from the exact curves and surfaces, NURBS and others.

With no selection it works on the model as a CAD program shows it: every face,
trimmed and placed, once for each instance; or else the curves; or else the
stored points. A selected entity is taken as it is defined, under its own
matrices: a Type 128 is the whole surface, a Type 144 the trimmed face.

Where the DE number does not say which face a result is on, the last columns do:
*instance*, where there are instances, and *side*, which counts the faces of a
primitive solid from 1.

Any input may be compressed with gzip, and *-* is standard input. A table may be
text with commas, semicolons, tabs or blanks, with or without a header; or NPY;
or the vertices of PLY, STL or OBJ.

# SAMPLING

*--grid* _N_ | _NxM_
	Even steps over the range, ends included; on a face, those inside its
	loops. The default is a grid of 10.

*--at* _U_,_V_ | _T_
	One parameter value. May be repeated.

*--at-file* _FILE_
	A table of de,u,v or de,t, whose order is kept. Without de, on each entity.
	The columns *side* and *instance* are read too, so results can be fed back,
	under the selection that they were made with.

*--random* _N_
	_N_ points, spread evenly by area, or by length on curves.

*--seed* _S_
	For *--random*. The default is 0.

*-n*, *--order* _N_
	Derivatives up to this order, from 0 (the default) to 32.

*--with* _LIST_
	On surfaces: *normal*, *tangents*, *curvature*, *forms*. On curves: *frame*,
	*curvature*.

# INSTEAD OF SAMPLING

*--measure*
	Mass properties: length or area, volume, centroid and tight bounding box of
	each face or selected entity, and their total. JSON and YAML also have each
	body with its inertia. The table starts with the bodies and counts equal
	ones, and lists more than 24 faces only with *--verbose*.

*--bodies*
	Only the bodies, each in its place: name, path in the assembly, area, volume,
	centroid, inertia with its principal axes, bounding box, open edges and the
	widest gap.

*--density* _D_
	The mass of a cubic unit, in the unit in use. Adds the mass, and scales the
	inertia, which is otherwise at density 1.

*--recognize*
	Whether each face is a plane, cylinder, cone, sphere or torus, with its
	defining values and its largest deviation. JSON, YAML and the table also
	list the holes.

*--rays* _FILE_
	Every hit of each ray in a table of ox,oy,oz,dx,dy,dz, nearest first.

*--first*
	Only the nearest hit.

*--closest* _FILE_
	The closest point to each row of a table of x,y,z, with a signed distance
	and a summary. PLY holds the points, coloured by deviation.

*--color-limit* _D_
	The deviation that gets the full colour in PLY. The default is the largest.

*--section* _PLANES_
	Cuts by z=5, by x=0:100:11 (from, to, count), or by A,B,C,D for
	Ax + By + Cz = D. May be repeated. JSON, YAML and the table give the length,
	area and centroid of each; SVG labels them.

*--tolerance* _D_
	The largest distance from a section's chords to the true cut. The default
	is 1e-5 of the model's diagonal. With *--recognize*, the largest distance
	from a face to its shape.

# TABLES OF INPUT

*--columns* _LIST_
	The columns that *--at-file*, *--rays* or *--closest* reads, by name or by
	number from 1, such as 2,3,4. By default the header says which they are.
	Without one they are taken in order, after any labels or point numbers.

# SELECTION

The values of one option add up, and different options must all hold.

*-d*, *--de* _LIST_
	By DE number, such as 3,7,11-21.

*-t*, *--type* _LIST_
	By type, such as 120,128, or by class: *point*, *curve*, *surface*, *face*,
	*solid*.

*--name* _GLOB_
	By name or label.

*--level* _LIST_
	By level.

*--visible*
	Leave out what is blanked.

# BODIES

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

# READING

*--encoding* _NAME_
	The encoding of the file's text, by iconv's names, such as *shift_jis*, *gbk*
	or *windows-1251*. The default is UTF-8 where that is valid, else
	Windows-1252.

*--max-memory* _SIZE_
	Stop with an error before the model and what is made from it take more than
	this, such as 500M or 2G.

*--no-external*
	Do not follow references to other files (Type 416). They are otherwise
	looked for in the file's own folder, and nowhere else.

# OPTIONS

*-o*, *--output* _FILE_
	Write to _FILE_, which is replaced only when it is whole.

*-f*, *--format* _FORMAT_
	*table* (the default on a terminal), *csv* (the default elsewhere), *json*,
	*yaml*, *npy* or *ply*; for sections also *svg*. Overrides the extension.

*--unit* _UNIT_
	Lengths in and out are in *mm*, *cm*, *m*, *in* or *ft*, with the model
	scale applied. The default is the file's own coordinates and unit.

*--strict*
	Report every departure from the standard, as a warning.

*-j*, *--threads* _N_
	Use _N_ threads. The default is all cores; the output is the same.

*-q*, *--quiet*
	Show no warnings and no progress.

*--verbose*
	Show every diagnostic, repeats too.

*-h*, *--help*
	Show the options and some examples.

*--version*
	Show the version.

# EXIT STATUS

*0*
	Done.

*1*
	A file was unreadable, or a part could not be done. The rest is still
	written.

*2*
	Wrong usage.

# EXAMPLES

```
igeseval part.igs -d 7 --at 0.5,0.25 -n 2
igeseval part.igs --random 100000 --with normal -o cloud.ply
igeseval part.igs --closest scan.csv -o deviation.ply
igeseval hull.igs --section x=0:100:11 -o stations.svg
```

# SEE ALSO

*igesq*(1), *igescheck*(1), *igesmesh*(1), *igeswrite*(1)
