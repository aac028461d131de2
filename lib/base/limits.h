/* Limits on geometry and on work. The manual lists them; past one comes a clear refusal. */
#ifndef IGES_BASE_LIMITS_H
#define IGES_BASE_LIMITS_H

/* In one file. Pointers have eight columns, and so end here. */
#define IGES_MAX_ENTITIES 50000000
#define IGES_MAX_LINES 1000000000

/* Parameter lines of one entity. */
#define IGES_MAX_RECORD_LINES 10000000

/* Text before the first section, and how much is looked at after the last. */
#define IGES_MAX_STRAY_BYTES 1000000

/* Diagnostics with one code that reading lists; it counts the rest. */
#define IGES_MAX_FINDINGS_OF_A_CODE 1000

/* Lines in one section of a file that is written: its sequence numbers have seven columns. */
#define IGES_MAX_SECTION_LINES 9999999

/* Faces, wires, point sets and instances in one scene, once instances are expanded. */
#define IGES_MAX_SCENE_ITEMS 10000000

/* Instances within instances. */
#define IGES_MAX_INSTANCE_DEPTH 256

/* Files that refer to one another by Type 416: in one chain, and in all. */
#define IGES_MAX_EXTERNAL_DEPTH 32
#define IGES_MAX_EXTERNAL_FILES 20000

/* Monotone pieces in the profiles of one solid, and pairs of them that are tested for crossing. */
#define IGES_MAX_PROFILE_PIECES 1000000
#define IGES_MAX_PROFILE_CHECKS 20000000

/* Operands of one Boolean tree, once the trees and instances in it are expanded. */
#define IGES_MAX_TREE_OPERANDS 100000
#define IGES_MAX_COMPONENTS 256 /* Of those, Selected Components, each of which is evaluated. */

/* Points in the wireframe of one solid. */
#define IGES_MAX_WIREFRAME_POINTS 10000000

/* Nearly flat or straight pieces into which an index divides one face or one wire. */
#define IGES_MAX_FACE_PIECES 4000000

/* The size of a coordinate in a query, so that its square is a number. */
#define IGES_MAX_QUERY_COORDINATE 1e100

/* Faces in open shells, up to which those of different instances are tried for closing up. */
#define IGES_MAX_JOINED_FACES 50000

/* The finest tolerance of a section, as a share of the scene's diagonal, and its points. */
#define IGES_MIN_SECTION_TOLERANCE 1e-12
#define IGES_MAX_SECTION_POINTS 20000000

/* Triangles in a mesh, over all instances: by default, and whatever the caller says. */
#define IGES_DEFAULT_MAX_TRIANGLES 50000000
#define IGES_MAX_TRIANGLES 1000000000

/* The finest mesh that rounding allows: its tolerance as a part of the diagonal, and its angle. */
#define IGES_MIN_MESH_TOLERANCE 1e-12
#define IGES_MIN_MESH_ANGLE 1e-5

/* Of a B-spline, in each direction. */
#define IGES_MAX_DEGREE 128

/* Curves and surfaces that are defined by way of one another. */
#define IGES_MAX_SHAPE_DEPTH 64

/* Offsets, ruled surfaces and curves on surfaces among those, since each multiplies the work. */
#define IGES_MAX_DERIVED_DEPTH 6

/* Entities, and their parameters, in one curve, surface or face, counting each use. */
#define IGES_MAX_SHAPE_ENTITIES 1000000
#define IGES_MAX_SHAPE_PARAMETERS 50000000

/* Control points of a NURBS that stands for another kind of shape, before knots are removed. */
#define IGES_MAX_NURBS_POINTS 2000000

/* Polynomial pieces that stand for one curve, or for its arc length. */
#define IGES_MAX_FITTED_PIECES 1000000
#define IGES_MAX_FITTED_PER_STRETCH 10000

#endif
