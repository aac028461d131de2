/*
 * The parameters of an unbroken entity under the schema's names, as in
 * offset_curve_params(e)->base. Each struct lies over the parameters from the first on, so it costs
 * nothing; integers and pointers are doubles, as there. A unit test holds every member against the
 * schema.
 */
#ifndef IGES_ENTITY_NAMED_PARAMS_H
#define IGES_ENTITY_NAMED_PARAMS_H

#include "base/vector.h"
#include "entity/table.h"

/* clang-format off */
/* The items of a list of records: a name, the type, the list's name, and the members. */
#define IGES_NAMED_ITEMS(X)                                                                        \
    X(boundary_curve, 141, "curves", double model_curve, sense, count, parameter_curves[];)        \
    X(brep_void, 186, "voids", double shell, agrees;)                                              \
    X(edge, 504, "edges", double curve, start_list, start_index, end_list, end_index;)             \
    X(pcurve, 508, "parameter_curves", double isoparametric, curve;)                               \
    X(coedge, 508, "edges", double is_vertex, list, index, agrees, count;                          \
      iges_pcurve_item parameter_curves[];)                                                        \
    X(shell_face, 514, "faces", double face, agrees;)

/* A name, a type and a form that has them all, and the members up to the first list. */
#define IGES_NAMED_PARAMS(X)                                                                       \
    X(arc, 100, 0, double z; iges_vec2 center, start, end;)                                        \
    X(composite, 102, 0, double count, members[];)                                                 \
    X(conic, 104, 1, double coefficients[6], z; iges_vec2 start, end;)                             \
    X(copious, 106, 11, double layout, count;)                                                     \
    X(plane, 108, 1, iges_vec3 normal; double offset, boundary;)                                   \
    X(line, 110, 0, iges_vec3 start, end;)                                                         \
    X(cubic_curve, 112, 0, double spline_type, continuity, dimensions, count, breakpoints[];)      \
    X(cubic_surface, 114, 0, double spline_type, cartesian, u_count, v_count, breakpoints_u[];)    \
    X(point, 116, 0, iges_vec3 point;)                                                             \
    X(ruled, 118, 0, double first_curve, second_curve, reversed;)                                  \
    X(revolution, 120, 0, double axis, generatrix, start_angle, end_angle;)                        \
    X(tabulated, 122, 0, double directrix; iges_vec3 far_point;)                                   \
    X(direction, 123, 0, iges_vec3 direction;)                                                     \
    X(offset_curve, 130, 0, double base, distance_type, function, function_coordinate,             \
      parameter_type, first_distance, first_parameter, second_distance, second_parameter;          \
      iges_vec3 normal; iges_range range;)                                                         \
    X(offset_surface, 140, 0, iges_vec3 indicator; double distance, base;)                         \
    X(boundary, 141, 0, double has_parameter_curves, preference, surface, count, curves[];)        \
    X(surface_curve, 142, 0, double creation, surface, parameter_curve, model_curve, preference;)  \
    X(bounded, 143, 0, double has_parameter_curves, surface, count, boundaries[];)                 \
    X(trimmed, 144, 0, double surface, has_outer, count, outer, inner[];)                          \
    X(block, 150, 0, iges_vec3 size, origin, x_axis, z_axis;)                                      \
    X(wedge, 152, 0, iges_vec3 size; double top_length; iges_vec3 origin, x_axis, z_axis;)         \
    X(cylinder, 154, 0, double height, radius; iges_vec3 origin, axis;)                            \
    X(cone, 156, 0, double height, base_radius, top_radius; iges_vec3 origin, axis;)               \
    X(sphere, 158, 0, double radius; iges_vec3 center;)                                            \
    X(torus, 160, 0, double major_radius, minor_radius; iges_vec3 center, axis;)                   \
    X(revolved, 162, 0, double profile, fraction; iges_vec3 origin, axis;)                         \
    X(extruded, 164, 0, double profile, length; iges_vec3 direction;)                              \
    X(ellipsoid, 168, 0, iges_vec3 radii, center, x_axis, z_axis;)                                 \
    X(boolean_tree, 180, 0, double count, postfix[];)                                              \
    X(component, 182, 0, double tree; iges_vec3 point;)                                                             \
    X(assembly, 184, 0, double count, items[];)                                                    \
    X(brep, 186, 0, double shell, agrees, count; iges_brep_void_item voids[];)                     \
    X(planar, 190, 1, double location, normal, reference_direction;)                               \
    X(cylindrical, 192, 1, double location, axis, radius, reference_direction;)                    \
    X(conical, 194, 1, double location, axis, radius, half_angle_degrees, reference_direction;)    \
    X(spherical, 196, 1, double location, radius, axis, reference_direction;)                      \
    X(toroidal, 198, 1, double location, axis, major_radius, minor_radius, reference_direction;)   \
    X(subfigure, 308, 0, double depth, name, count, members[];)                                    \
    X(group, 402, 1, double count, members[];)                                                     \
    X(single_parent, 402, 9, double parent_count, count, parent, children[];)                      \
    X(hierarchy, 406, 10, double count, line_font, view, level, blank, line_weight, color;)        \
    X(instance, 408, 0, double definition; iges_vec3 translation; double scale;)                   \
    X(rectangular_array, 412, 0, double base, scale; iges_vec3 origin; double columns, rows,       \
      column_spacing, row_spacing, angle, count, hide_positions, positions[];)                     \
    X(circular_array, 414, 0, double base, places; iges_vec3 center; double radius, start_angle,   \
      step_angle, count, hide_positions, positions[];)                                             \
    X(network_instance, 420, 0, double definition; iges_vec3 translation;                          \
      double scale_x, scale_y, scale_z;)                                                           \
    X(solid_instance, 430, 0, double solid;)                                                       \
    X(vertex_list, 502, 1, double count; iges_vec3 vertices[];)                                    \
    X(edge_list, 504, 1, double count; iges_edge_item edges[];)                                    \
    X(loop, 508, 1, double count, edges[];)                                                        \
    X(brep_face, 510, 1, double surface, count, has_outer, loops[];)                               \
    X(shell, 514, 1, double count; iges_shell_face_item faces[];)

#define IGES_DECLARE_ITEM(name, type, list, ...) typedef struct { __VA_ARGS__ } iges_##name##_item;
#define IGES_DECLARE_PARAMS(name, type, form, ...)                                                 \
    typedef struct { __VA_ARGS__ } iges_##name##_params;                                           \
    static inline const iges_##name##_params *name##_params(const iges_entity *entity)             \
    { return (const iges_##name##_params *)entity->params; }
IGES_NAMED_ITEMS(IGES_DECLARE_ITEM)
IGES_NAMED_PARAMS(IGES_DECLARE_PARAMS)
/* clang-format on */

/* The items of a 141 and a 508 differ in length. These give the one after `item`, or the first. */
static inline const iges_boundary_curve_item *
next_boundary_curve(const iges_entity *boundary, const iges_boundary_curve_item *item)
{
    return (const void *)(item ? &item->parameter_curves[(size_t)item->count]
                               : boundary_params(boundary)->curves);
}

static inline const iges_coedge_item *next_coedge(const iges_entity *loop,
                                                  const iges_coedge_item *item)
{
    return item ? (const void *)&item->parameter_curves[(size_t)item->count]
                : (const void *)loop_params(loop)->edges;
}

/* Shell 0 of a 186 is the outer one, and its voids follow. */
static inline iges_brep_void_item brep_shell(const iges_entity *solid, size_t index)
{
    const iges_brep_params *brep = brep_params(solid);
    return index == 0 ? (iges_brep_void_item){brep->shell, brep->agrees} : brep->voids[index - 1];
}

/* A point of a 106, in whichever of its layouts. */
static inline iges_vec3 copious_point(const iges_entity *entity, size_t index)
{
    enum { PLANAR = 1, WITH_VECTORS = 3 };
    const iges_copious_params *head = copious_params(entity);
    const double *data = (const double *)(head + 1);
    return head->layout == PLANAR
               ? vec3(data[1 + 2 * index], data[2 + 2 * index], data[0])
               : vec3_load(data + index * (head->layout == WITH_VECTORS ? 6 : 3));
}

#endif
