/* The notation in which the schema's rows are written. Only schema*.c include it. */
#ifndef IGES_ENTITY_SCHEMA_ROWS_H
#define IGES_ENTITY_SCHEMA_ROWS_H

#include "entity/checks.h"

/* Each table is indexed by the type, less the first that it could hold. */
enum { GEOMETRY_TYPES = 100, ANNOTATION_TYPES = 200, STRUCTURE_TYPES = 400, END_OF_TYPES = 515 };
extern const iges_schema iges_geometry_rows[ANNOTATION_TYPES - GEOMETRY_TYPES];
extern const iges_schema iges_annotation_rows[STRUCTURE_TYPES - ANNOTATION_TYPES];
extern const iges_schema iges_structure_rows[END_OF_TYPES - STRUCTURE_TYPES];

/* Registers. */
enum { FORM = IGES_FORM_REGISTER, N, M, K, L, P, Q };

/* clang-format off */
#define FIELDS(...) (const iges_field[]){__VA_ARGS__, {0}}
#define FORMS(...) (const iges_form[]){__VA_ARGS__, {1, 0}}
#define ONLY_FORM_0 FORMS({0, 0})

/* The arguments are a name (ITEM within a list of plain values), then any other members. */
#define ITEM NULL
#define FIELD(field_kind, ...) {__VA_ARGS__, .kind = IGES_FIELD_##field_kind}
#define INT(...) FIELD(INTEGER, __VA_ARGS__)
#define REAL(...) FIELD(REAL, __VA_ARGS__)
#define TEXT(...) FIELD(TEXT, __VA_ARGS__)
#define ANY(...) FIELD(ANY, __VA_ARGS__)
#define FLAG(name) INT(name, .high = 1)
#define CHOICE(name, first, last) INT(name, .low = (first), .high = (last))
#define REALS(count, ...) REAL(__VA_ARGS__, .length = {.plus = (count)})
#define XY(name) REALS(2, name)
#define XYZ(name) REALS(3, name)
#define RANGE(name) REALS(2, name)
#define X_AXIS(name) REALS(3, name, .fallback = 1, .axis = 0)
#define Z_AXIS(name) REALS(3, name, .fallback = 1, .axis = 2)

#define POINTER(name, tie, to) FIELD(POINTER, name, .bond = IGES_BOND_##tie, .targets = &(to))
#define SIGNED(name, tie, to) FIELD(SIGNED, name, .bond = IGES_BOND_##tie, .targets = &(to))
#define NEEDS(name, to) POINTER(name, NEEDS, to)
#define MAY_NEED(name, to) POINTER(name, MAY_NEED, to)
#define HOLDS(name, to) POINTER(name, HOLDS, to)
#define MENTIONS(name, to) POINTER(name, MENTIONS, to)

#define COUNT(in) FIELD(COUNT, "count", .save = (in))
#define CONSTANT(value) FIELD(COUNT, "count", .fallback = (value), .low = (value), .high = (value))
#define PADDING(count) FIELD(PADDING, "padding", .length = {.plus = (count)}, .unused = true)
#define LIST_OF(name, a, b, plus, ...)                                                             \
    FIELD(LIST, name, .length = {a, b, plus}, .items = FIELDS(__VA_ARGS__))
#define LIST(name, count, ...) LIST_OF(name, count, 0, 0, __VA_ARGS__)
#define OPTIONAL_LIST(name, count, ...)                                                            \
    FIELD(LIST, name, .length = {count}, .items = FIELDS(__VA_ARGS__), .optional = true)
#define RAGGED_LIST(name, count, ...)                                                              \
    FIELD(LIST, name, .length = {count}, .items = FIELDS(__VA_ARGS__), .ragged = true)
#define COUNTED(name, in, ...) COUNT(in), LIST(name, in, __VA_ARGS__)
#define WHEN(in, first, last, ...)                                                                 \
    FIELD(WHEN, "condition", .length = {in}, .low = (first), .high = (last),                       \
          .items = FIELDS(__VA_ARGS__))
#define IN_FORM(form, ...) WHEN(FORM, form, form, __VA_ARGS__)

/* A value of a property or an attribute, whose data type 4 means a pointer. */
#define TYPED_VALUE(name, in)                                                                      \
    WHEN(in, 0, 3, ANY(name)), WHEN(in, 4, 4, MENTIONS(name, ANYTHING)),                           \
    WHEN(in, 5, INT32_MAX, ANY(name))

#define CLASS(name) (1u << IGES_CLASS_##name)
#define TO(description, classes, ...) ((const iges_targets){description, classes, {__VA_ARGS__}})
#define ANYTHING TO("an entity", 0, 0)
#define CURVE TO("a curve", CLASS(CURVE), 106)
#define CURVE_OR_POINT TO("a curve or a point", CLASS(CURVE), 106, 116, 132)
#define SURFACE TO("a surface", CLASS(SURFACE), 0)
#define MATRIX TO("a matrix (124)", 0, 124)
#define NOTE TO("a note (212 or 213)", 0, 212, 213)
#define TEMPLATE TO("a text template (312)", 0, 312)
#define FONT TO("a text font (310)", 0, 310)
#define SUBFIGURE TO("a subfigure (308)", 0, 308, 416)
#define CONNECT_POINT TO("a connect point (132)", 0, 132)
#define NODE TO("a node (134)", 0, 134)
#define PLANE TO("a plane (108)", 0, 108)
#define LEADER TO("a leader (214)", 0, 214)
/* clang-format on */

#endif
