/* The primitive solids, each as a revolved or extruded profile. Reading has checked them. */
#include "entity/named_params.h"
#include "model/solid.h"

/* Written to seven digits, two directions still count as perpendicular to one another. */
static const double PERPENDICULAR = 10 * IGES_PRINTED;

typedef struct lowering {
    iges_builder *builder;
    const iges_entity *entity;
    iges_primitive_setting setting;
    const iges_primitive **shape;
} lowering;

static void place_in(lowering *make, iges_transform frame)
{
    make->setting.map = iges_transform_compose(&make->setting.map, &frame);
}

/* Where the two axes are not perpendicular, the standard gives X precedence. */
static void place_in_frame(lowering *make, iges_vec3 origin, iges_vec3 x_axis, iges_vec3 z_axis)
{
    iges_vec3 x = vec3_unit(x_axis), z = vec3_unit(z_axis);
    iges_vec3 y = vec3_cross(z, x);
    if (fabs(vec3_dot(x, z)) > PERPENDICULAR)
        iges_diagnose(make->setting.diagnostics, IGES_SEVERITY_WARNING, make->setting.place,
                      IGES_CODE("solid-axes-skew"),
                      "its X and Z axes are %s degrees apart, expected 90; Z is rotated to fit",
                      IGES_ROUNDED(acos(vec3_dot(x, z)) * 180 / IGES_PI, 6));
    y = vec3_unit(y);
    place_in(make, transform_from_frame(x, y, vec3_cross(x, y), origin));
}

static iges_profile_segment line_to(double x, double y)
{
    return (iges_profile_segment){IGES_SEGMENT_LINE, {x, y, 0}};
}

/* A block is a wedge that is as long at the top as at the bottom. */
static iges_status build_wedge(lowering *make, const iges_wedge_params *wedge, iges_error *error)
{
    iges_vec3 size = wedge->size;
    place_in_frame(make, wedge->origin, wedge->x_axis, wedge->z_axis);
    iges_profile_segment sides[] = {line_to(size.x, 0), line_to(wedge->top_length, size.y),
                                    line_to(0, size.y), line_to(0, 0)};
    iges_extruded_profile definition = {
        .segments = sides, .segment_count = IGES_COUNT(sides), .sweep = {0, 0, size.z}};
    return iges_primitive_extrude(make->builder->arena, &definition, &make->setting, make->shape,
                                  error);
}

/* A full turn of a sketch in which x is the radius and y the height. */
static iges_status revolve_sketch(lowering *make, const iges_profile_segment *segments,
                                  size_t count, iges_vec3 origin, iges_vec3 axis, iges_error *error)
{
    iges_revolved_profile definition = {.segments = segments,
                                        .segment_count = count,
                                        .origin = origin,
                                        .axis = axis,
                                        .angle = IGES_TWO_PI,
                                        .sketch_axis = {0, 1, 0}};
    return iges_primitive_revolve(make->builder->arena, &definition, &make->setting, make->shape,
                                  error);
}

/* A cylinder is a frustum with equal radii. */
static iges_status build_frustum(lowering *make, const iges_cone_params *cone, iges_error *error)
{
    iges_profile_segment sides[] = {line_to(cone->base_radius, 0),
                                    line_to(cone->top_radius, cone->height),
                                    line_to(0, cone->height), line_to(0, 0)};
    return revolve_sketch(make, sides, IGES_COUNT(sides), cone->origin, cone->axis, error);
}

static iges_status build_sphere(lowering *make, double radius, iges_vec3 center, iges_error *error)
{
    iges_profile_segment meridian[] = {{IGES_SEGMENT_START, {0, -radius, 0}},
                                       {IGES_SEGMENT_ARC, {0, radius, 0}, {radius, 0, 0}}};
    return revolve_sketch(make, meridian, IGES_COUNT(meridian), center, vec3(0, 0, 1), error);
}

static iges_status build_torus(lowering *make, const iges_torus_params *torus, iges_error *error)
{
    iges_profile_segment tube = {IGES_SEGMENT_CIRCLE, .center = {torus->major_radius, 0, 0},
                                 .radius = torus->minor_radius};
    return revolve_sketch(make, &tube, 1, torus->center, torus->axis, error);
}

static iges_status build_ellipsoid(lowering *make, const iges_ellipsoid_params *p,
                                   iges_error *error)
{
    place_in_frame(make, p->center, p->x_axis, p->z_axis);
    place_in(make, (iges_transform){{{p->radii.x, 0, 0}, {0, p->radii.y, 0}, {0, 0, p->radii.z}}});
    return build_sphere(make, 1, vec3(0, 0, 0), error);
}

/* Types 162 and 164. */
static iges_status build_from_curve(lowering *make, iges_error *error)
{
    const iges_model *model = make->builder->model;
    const iges_extruded_params *extrusion = extruded_params(make->entity);
    const iges_revolved_params *revolution =
        revolved_params(make->entity); /* Both start with the profile. */
    iges_profile_segment outline = {IGES_SEGMENT_CURVE};
    IGES_TRY(iges_build_curve(make->builder, param_target(model, extrusion->profile), NULL,
                              &outline.curve, error));
    double resolution = iges_max(model->global.resolution, 0);
    if (make->entity->type == 164) {
        iges_extruded_profile extruded = {
            .segments = &outline,
            .segment_count = 1,
            .sweep = vec3_scale(vec3_unit(extrusion->direction), extrusion->length),
            .resolution = resolution};
        make->setting.expect_closed = true;
        return iges_primitive_extrude(make->builder->arena, &extruded, &make->setting, make->shape,
                                      error);
    }
    iges_revolved_profile revolved = {.segments = &outline,
                                      .segment_count = 1,
                                      .origin = revolution->origin,
                                      .axis = revolution->axis,
                                      .angle = IGES_TWO_PI * revolution->fraction,
                                      .close_to_axis = make->entity->form == 0,
                                      .resolution = resolution};
    return iges_primitive_revolve(make->builder->arena, &revolved, &make->setting, make->shape,
                                  error);
}

iges_status iges_build_primitive(iges_builder *builder, const iges_entity *entity,
                                 const iges_transform *outer, iges_diagnostics *diagnostics,
                                 const iges_primitive **shape, iges_error *error)
{
    iges_place place = entity_place(builder->model, entity);
    lowering make = {
        builder, entity, {builder_placement(builder, entity, outer), place, diagnostics}, shape};
    const iges_block_params *block = block_params(entity);
    const iges_cylinder_params *cylinder = cylinder_params(entity);
    switch (entity->type) {
    case 150:
        return build_wedge(&make,
                           &(iges_wedge_params){block->size, block->size.x, block->origin,
                                                block->x_axis, block->z_axis},
                           error);
    case 152:
        return build_wedge(&make, wedge_params(entity), error);
    case 154:
        return build_frustum(&make,
                             &(iges_cone_params){cylinder->height, cylinder->radius,
                                                 cylinder->radius, cylinder->origin,
                                                 cylinder->axis},
                             error);
    case 156:
        return build_frustum(&make, cone_params(entity), error);
    case 158:
        return build_sphere(&make, sphere_params(entity)->radius, sphere_params(entity)->center,
                            error);
    case 160:
        return build_torus(&make, torus_params(entity), error);
    case 162:
    case 164:
        return build_from_curve(&make, error);
    case 168:
        return build_ellipsoid(&make, ellipsoid_params(entity), error);
    default:
        return iges_fail_at(error, IGES_ERR_KIND, place, "it is a %s (Type %d), expected a solid",
                            iges_entity_kind(entity), (int)entity->type);
    }
}
