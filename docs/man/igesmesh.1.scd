igesmesh(1)

# NAME

igesmesh - mesh (tessellate) an IGES file, or draw a picture of it

# SYNOPSIS

*igesmesh* [_OPTION_]... _FILE_ *-o* _OUT_

# DESCRIPTION

*igesmesh* turns the faces of an IGES file into triangles, and its curves into
polylines, within a tolerance. A closed part gives a closed mesh that faces
outwards. Pictures need no display.

_FILE_ may be compressed with gzip, and *-* is standard input. The extension of
_OUT_ picks the format:

*stl*
	STL: triangles alone. It is binary unless *--ascii* is given.

*obj*
	Triangles with normals, curves, points and names. Colours go to a file
	beside _OUT_ with the extension *mtl*.

*ply*
	Binary PLY: triangles with normals, colours and DE numbers; or curves and
	points, if there are no faces.

*glb*
	Binary glTF in metres, with normals, curves, points, names and colours.
	The nodes follow the assembly, and instances share their data.

*png*
	A shaded picture with edges and outlines.

*svg*
	A wireframe of edges, silhouettes, curves and points.

# OPTIONS

## Meshing

*--tolerance* _D_
	The largest distance from the true surface (chordal deflection), in *--unit* or else the file's
	own. The default is 1/1000 of the bounding box's diagonal; for a picture, about a
	fifth of a pixel.

*--angle* _DEG_
	The largest angle between the normals along an edge of the mesh. The default is
	28.6, which is half a radian.

*--max-triangles* _N_
	Refuse to make more triangles. The default is 50 million.

*--closed*
	Make an open edge an error. The mesh is still written.

*--split*
	In PLY, give each face its own vertices, with their exact normals and (u, v).

*--summary*
	Print the number of triangles, the tolerance, and the numbers of open edges
	and failed faces on standard error.

*--ascii*
	Write STL as text, with a *solid* for each name. A name is the path through
	the assembly, as in *Shaft.Gear*.

*--each* *body*|*name*
	Write a file for each body, or for each name. *{}* in _OUT_ stands for the
	name, made safe and distinct; without one, for the body's number or
	*unnamed*.

## GLB and pictures

*--up* _AXIS_
	Show the model with its *y* or its *z* axis up. In a picture the default is
	*z*. In GLB it is *y*, glTF's own, which keeps the model's coordinates; *z*
	adds a node that takes (x, y, z) to (x, z, -y).

## Pictures

*--view* _VIEW_
	Look from *iso*, *front*, *back*, *left*, *right*, *top* or *bottom*; from
	_AZIMUTH_,_ELEVATION_ in degrees; or from the direction _X_,_Y_,_Z_. The
	front is seen from -y, or with *--up y* from +z. The default is *iso*, but
	face on to what is flat.

*--size* _W_*x*_H_
	In pixels, from 16 to 8192 a side. One number gives a square. The default is
	1200x900.

*--shade* _MODE_
	*color* shows the file's colours, *body* a colour for each body, *gaussian*
	and *mean* the exact curvature with a scale, and *zebra* stripes that reveal
	continuity.

*--range* _K_
	Run the scale of curvature from -_K_ to _K_.

*--no-edges*
	Leave out edges and outlines. Otherwise open edges are magenta, and show
	through faces.

*--no-axes*
	Leave out the axes and the scale. A picture under 300 pixels has none.

*--labels*
	Write its DE number on each face.

## Selection

Without a selection the whole model is taken, as a CAD program shows it.

*-d*, *--de* _LIST_
	Entities by DE number, as in 3,7,11-21.

*-t*, *--type* _LIST_
	Entities by type or by class: *point*, *curve*, *surface*, *face* or *solid*.

*--name* _GLOB_
	Entities whose name matches.

*--level* _LIST_
	Entities on these levels.

*--visible*
	Leave out what is blanked.

## Bodies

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
	looked for in the file's own folder, and nowhere else.

## General

*-o*, *--output* _OUT_
	The file to write. A run that fails leaves an existing file as it was.

*-f*, *--format* _FORMAT_
	The format, whatever the extension. Without *-o*, write it to standard output.

*--unit* _UNIT_
	Convert to *mm*, *cm*, *m*, *in* or *ft*, applying the model scale. GLB is
	always in metres.

*--strict*
	Report every departure from the standard, as a warning.

*-j*, *--threads* _N_
	The default is all cores. The output is the same for any number.

*-q*, *--quiet*
	Print no warnings and no progress.

*--verbose*
	Print every diagnostic, without folding repeats.

*-h*, *--help*
	Print a summary of the options.

*--version*
	Print the version.

# EXIT STATUS

*0*
	Done. The mesh may be open, unless *--closed* was given.

*1*
	The file was unreadable, there was nothing to write, or the tolerance needs
	too many triangles; or a face failed, and the rest was written.

*2*
	Wrong usage.

# EXAMPLES

```
igesmesh part.igs -o part.stl --tolerance 0.05 --unit mm --closed
igesmesh part.igs -o blades.glb --name 'Blade*'
igesmesh part.igs -o part.png --view front --size 800x600
igesmesh part.igs -o fairness.png --shade zebra
```

# SEE ALSO

*igesq*(1), *igeseval*(1), *igescheck*(1), *igeswrite*(1)
