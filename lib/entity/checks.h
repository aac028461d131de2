/* What the schema's rows check beyond their layout. */
#ifndef IGES_ENTITY_CHECKS_H
#define IGES_ENTITY_CHECKS_H

#include "entity/decode.h"

struct iges_checker {
    const iges_model *model;
    iges_entity *entity;
    iges_reporter *reporter;
    iges_place place;
    bool failed;
};

/* Each takes a code, a format and its arguments. */
#define check_fail(checker, ...)                                                                   \
    ((checker)->failed = true,                                                                     \
     iges_report_error((checker)->reporter, (checker)->place, __VA_ARGS__))
#define check_warn(checker, ...) iges_warn((checker)->reporter, (checker)->place, __VA_ARGS__)
#define check_note(checker, ...) iges_note((checker)->reporter, (checker)->place, __VA_ARGS__)

/* A trial changes nothing, so that the same is found when it is repeated to be reported. */
static inline bool checker_may_repair(const iges_checker *checker)
{
    return checker->reporter->diagnostics != NULL;
}

/* Replaces a number after a warning about it. */
static inline void check_repair(iges_checker *checker, size_t index, double value,
                                iges_spelling spelling)
{
    if (checker_may_repair(checker)) {
        checker->entity->params[index] = value;
        entity_spellings(checker->entity)[index] = (uint8_t)spelling;
    }
}

/* A part of another curve that is only a point does no harm. Says whether this is one, and warns.
 */
bool iges_excuse_collapsed(iges_checker *checker, bool is_point);

/* Each fails unless the parameter, or the vector that starts there, is as its name says. */
bool iges_expect_positive(iges_checker *checker, size_t index, const char *name);
bool iges_expect_direction(iges_checker *checker, size_t index, const char *name);

/* Warns unless a flag that decides the shape is `low` or the next number. */
void iges_check_flag(iges_checker *checker, size_t index, const char *name, int low, int taken);

/* Fails unless the parameter is 0, or leads to a point or to a curve that can be built. */
bool iges_expect_curve(iges_checker *checker, size_t index, bool bounded);

/* Only warns, for a boundary's curve that one of the other kind can stand in for. */
void iges_check_spare_curve(iges_checker *checker, size_t index);

/* decode_pointers.c */
void iges_check_pointer(iges_checker *checker, const iges_field *field, size_t index);
void iges_check_directory(iges_checker *checker);
void iges_check_extras(iges_checker *checker);

/* Whether nothing but the two groups of pointers, and zeros, follows its own parameters. */
bool iges_extras_fit(const iges_entity *entity);

/* Such as "parameter 2 (generatrix)", for "%s" in a message. */
typedef struct iges_param_label {
    char text[64];
} iges_param_label;

iges_param_label iges_label_param(const iges_field *field, size_t index);
#define IGES_PARAM(field, index) (iges_label_param(field, index).text)

/* check_curves.c */
void iges_check_arc(iges_checker *checker);
void iges_check_conic(iges_checker *checker);
void iges_check_copious(iges_checker *checker);
void iges_check_line(iges_checker *checker);
void iges_check_direction(iges_checker *checker);
void iges_check_matrix(iges_checker *checker);
void iges_check_offset_curve(iges_checker *checker);

/* check_parts.c */
void iges_check_composite(iges_checker *checker);
void iges_check_offset_base(iges_checker *checker);
void iges_check_rails(iges_checker *checker);
void iges_check_swept_curve(iges_checker *checker);
void iges_check_plane_boundary(iges_checker *checker);

/* check_splines.c */
void iges_check_spline_curve(iges_checker *checker);
void iges_check_spline_surface(iges_checker *checker);
void iges_check_b_spline(iges_checker *checker);

/* check_surfaces.c */
void iges_check_plane(iges_checker *checker);
void iges_check_ruled_surface(iges_checker *checker);
void iges_check_revolution(iges_checker *checker);
void iges_check_revolution_axis(iges_checker *checker);
void iges_check_cylindrical_surface(iges_checker *checker);
void iges_check_conical_surface(iges_checker *checker);
void iges_check_spherical_surface(iges_checker *checker);
void iges_check_toroidal_surface(iges_checker *checker);
void iges_check_analytic_frame(iges_checker *checker);

/* check_faces.c */
void iges_check_boundary(iges_checker *checker);
void iges_check_curve_on_surface(iges_checker *checker);
void iges_check_trimmed_surface(iges_checker *checker);
void iges_check_face(iges_checker *checker);

/* check_solids.c */
void iges_check_block(iges_checker *checker);
void iges_check_wedge(iges_checker *checker);
void iges_check_cylinder(iges_checker *checker);
void iges_check_cone(iges_checker *checker);
void iges_check_sphere(iges_checker *checker);
void iges_check_torus(iges_checker *checker);
void iges_check_solid_of_revolution(iges_checker *checker);
void iges_check_extrusion(iges_checker *checker);
void iges_check_ellipsoid(iges_checker *checker);
void iges_check_boolean_tree(iges_checker *checker);
void iges_check_operands(iges_checker *checker);
void iges_check_shells(iges_checker *checker);

/* check_structure.c */
void iges_check_color(iges_checker *checker);
void iges_check_unplaced(iges_checker *checker);
void iges_check_idle_matrix(iges_checker *checker);
void iges_check_subfigure(iges_checker *checker);
void iges_check_instance(iges_checker *checker);
void iges_check_network_instance(iges_checker *checker);
void iges_check_rectangular_array(iges_checker *checker);
void iges_check_circular_array(iges_checker *checker);
void iges_check_edge_list(iges_checker *checker);
void iges_check_loop(iges_checker *checker);

#endif
