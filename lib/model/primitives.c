/* The primitive solids, each as a profile that is revolved or extruded. */
#include "model/solid.h"

/* Written to seven digits, two directions still count as perpendicular to one another. */
static const double SQUARE = 10 * IGES_PRINTED;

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

/* Goes into the frame that is given as an origin, an X axis and a Z axis. */
static iges_status place_in_frame(lowering *make, const double *params, iges_error *error)
{
    iges_vec3 x = vec3_unit(vec3_load(params + 3)), z = vec3_unit(vec3_load(params + 6));
    iges_vec3 y = vec3_cross(z, x);
    if (!(vec3_length(y) > SQUARE))
        return iges_fail_at(error, IGES_ERR_INVALID, make->setting.place,
                            "its X and Z axes are parallel, expected a right angle");
    if (fabs(vec3_dot(x, z)) > SQUARE)
        iges_diagnose(make->setting.diagnostics, IGES_SEVERITY_WARNING, make->setting.place,
                      IGES_CODE("solid-axes-skew"),
                      "its X and Z axes are %s degrees apart, expected 90; X is turned to fit",
                      IGES_ROUNDED(acos(vec3_dot(x, z)) * 180 / IGES_PI, 6));
    y = vec3_unit(y);
    place_in(make, transform_from_frame(vec3_cross(y, z), y, z, vec3_load(params)));
    return IGES_OK;
}

/* The first `count` parameters must be positive, and the `spare` after them not negative. */
static iges_status check_sizes(const lowering *make, int count, int spare, iges_error *error)
{
    for (int i = 0; i < count + spare; i++) {
        double size = make->entity->params[i];
        if (i < count ? size <= 0 : size < 0)
            return iges_fail_at(error, IGES_ERR_INVALID, make->setting.place,
                                "parameter %d is %s, expected a size %s", i + 1, IGES_NUM(size),
                                i < count ? "above 0" : "of 0 or more");
    }
    return IGES_OK;
}

static iges_profile_segment line_to(double x, double y)
{
    return (iges_profile_segment){IGES_SEGMENT_LINE, {x, y, 0}};
}

/* A block is a wedge that is as long at the top as at the bottom. */
static iges_status build_wedge(lowering *make, double top, const double *frame, iges_error *error)
{
    const double *size = make->entity->params;
    IGES_TRY(place_in_frame(make, frame, error));
    iges_profile_segment sides[] = {line_to(size[0], 0), line_to(top, size[1]), line_to(0, size[1]),
                                    line_to(0, 0)};
    iges_extruded_profile definition = {
        .segments = sides, .segment_count = IGES_COUNT(sides), .sweep = {0, 0, size[2]}};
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
static iges_status build_frustum(lowering *make, double top, const double *axis, iges_error *error)
{
    double height = make->entity->params[0], bottom = make->entity->params[1];
    iges_profile_segment sides[] = {line_to(bottom, 0), line_to(top, height), line_to(0, height),
                                    line_to(0, 0)};
    return revolve_sketch(make, sides, IGES_COUNT(sides), vec3_load(axis), vec3_load(axis + 3),
                          error);
}

static iges_status build_sphere(lowering *make, double radius, iges_vec3 center, iges_error *error)
{
    iges_profile_segment meridian[] = {{IGES_SEGMENT_START, {0, -radius, 0}},
                                       {IGES_SEGMENT_ARC, {0, radius, 0}, {radius, 0, 0}}};
    return revolve_sketch(make, meridian, IGES_COUNT(meridian), center, vec3(0, 0, 1), error);
}

static iges_status build_torus(lowering *make, iges_error *error)
{
    const double *params = make->entity->params;
    iges_profile_segment tube = {IGES_SEGMENT_CIRCLE, .center = {params[0], 0, 0},
                                 .radius = params[1]};
    return revolve_sketch(make, &tube, 1, vec3_load(params + 2), vec3_load(params + 5), error);
}

static iges_status build_ellipsoid(lowering *make, iges_error *error)
{
    const double *params = make->entity->params;
    IGES_TRY(place_in_frame(make, params + 3, error));
    place_in(make, (iges_transform){{{params[0], 0, 0}, {0, params[1], 0}, {0, 0, params[2]}}});
    return build_sphere(make, 1, vec3(0, 0, 0), error);
}

/* Types 162 and 164. */
static iges_status build_from_curve(lowering *make, iges_error *error)
{
    const iges_model *model = make->builder->model;
    const double *params = make->entity->params;
    iges_profile_segment outline = {IGES_SEGMENT_CURVE};
    IGES_TRY(iges_build_curve(make->builder, entity_child(model, make->entity, 0), NULL,
                              &outline.curve, error));
    double resolution = iges_max(model->global.resolution, 0);
    if (make->entity->type == 164) {
        iges_extruded_profile extruded = {
            .segments = &outline,
            .segment_count = 1,
            .sweep = vec3_scale(vec3_unit(vec3_load(params + 2)), params[1]),
            .resolution = resolution};
        make->setting.expect_closed = true;
        return iges_primitive_extrude(make->builder->arena, &extruded, &make->setting, make->shape,
                                      error);
    }
    if (params[1] == 0 || fabs(params[1]) > 1 + SQUARE)
        return iges_fail_at(error, IGES_ERR_INVALID, make->setting.place,
                            "its fraction of a full turn is %s, expected above 0 and at most 1",
                            IGES_NUM(params[1]));
    iges_revolved_profile revolved = {.segments = &outline,
                                      .segment_count = 1,
                                      .origin = vec3_load(params + 2),
                                      .axis = vec3_load(params + 5),
                                      .angle = IGES_TWO_PI * iges_clamp(params[1], -1, 1),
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
    const double *params = entity->params;
    switch (entity->type) {
    case 150:
        IGES_TRY(check_sizes(&make, 3, 0, error));
        return build_wedge(&make, params[0], params + 3, error);
    case 152:
        IGES_TRY(check_sizes(&make, 3, 1, error));
        return build_wedge(&make, params[3], params + 4, error);
    case 154:
        IGES_TRY(check_sizes(&make, 2, 0, error));
        return build_frustum(&make, params[1], params + 2, error);
    case 156:
        IGES_TRY(check_sizes(&make, 1, 2, error));
        return build_frustum(&make, params[2], params + 3, error);
    case 158:
        IGES_TRY(check_sizes(&make, 1, 0, error));
        return build_sphere(&make, params[0], vec3_load(params + 1), error);
    case 160:
        IGES_TRY(check_sizes(&make, 2, 0, error));
        return build_torus(&make, error);
    case 162:
    case 164:
        return build_from_curve(&make, error);
    case 168:
        IGES_TRY(check_sizes(&make, 3, 0, error));
        return build_ellipsoid(&make, error);
    default:
        return iges_fail_at(error, IGES_ERR_KIND, place, "it is a %s (Type %d), expected a solid",
                            iges_entity_kind(entity), (int)entity->type);
    }
}
