/* The surfaces that are no splines, and trimmed surfaces. */
#include "model/definition/codec.h"

#include "model/shapes.h"

enum { LINE_TYPE = 110, POINT_TYPE = 116, DIRECTION_TYPE = 123 };
enum { PLANE = 190, CONE = 194, SPHERE = 196, TORUS = 198 };

/* The pointer that the codec meets as value `index` in the entity that is got or replaced; or 0. */
static iges_de old_pointer(const iges_codec *codec, size_t index)
{
    const iges_entity *old = &codec->entity;
    return !old->damaged && index < old->own_count ? (iges_de)old->params[index] : 0;
}

/* Leaves the axis zero unless `de` is a sound line. */
static iges_revolution_def axis_of(const iges_model *model, iges_de de)
{
    iges_revolution_def found = {0};
    const iges_entity *line = model_entity(model, de);
    if (line && line->type == LINE_TYPE && !line->broken) {
        iges_transform own = iges_entity_transform(model, line);
        iges_vec3 start = line_params(line)->start, end = line_params(line)->end;
        found.axis_point = transform_point(&own, start);
        found.axis_direction = transform_vector(&own, vec3_sub(end, start));
    }
    return found;
}

static bool has_axis_of(const iges_revolution_def *def, const iges_model *model, iges_de de)
{
    iges_revolution_def line = axis_of(model, de);
    return vec3_equals(def->axis_point, line.axis_point) &&
           vec3_equals(def->axis_direction, line.axis_direction);
}

static void put_axis(iges_codec *codec, iges_revolution_def *def)
{
    iges_vec3 from = def->axis_point, to = vec3_add(from, def->axis_direction);
    if (def->axis == 0 && vec3_equals(from, to))
        codec_fail(codec, IGES_ERR_INVALID, "it has no axis, expected a line or an axis_direction");
    else if (def->axis == 0)
        def->axis = iges_codec_put_helper(codec, LINE_TYPE,
                                          (double[]){from.x, from.y, from.z, to.x, to.y, to.z}, 6,
                                          old_pointer(codec, 0));
    else if (!has_axis_of(def, codec->model, 0) && !has_axis_of(def, codec->model, def->axis) &&
             !has_axis_of(def, codec->model, old_pointer(codec, 0)))
        codec_fail(codec, IGES_ERR_ARGUMENT,
                   "axis_point and axis_direction are not those of D%d; set axis to 0 to use them",
                   def->axis);
}

static void code_revolution(iges_codec *codec, iges_revolution_def *def)
{
    if (codec->puts)
        put_axis(codec, def);
    else
        *def = axis_of(codec->model, old_pointer(codec, 0));
    if (range_is_unset(def->angles))
        def->angles.max = IGES_TWO_PI;
    iges_code_integer(codec, &def->axis);
    iges_code_integer(codec, &def->generatrix);
    iges_code_range(codec, &def->angles);
}

static iges_vec3 start_of(iges_codec *codec, iges_de directrix)
{
    iges_arena arena = {codec->model->context};
    const iges_curve *curve = iges_codec_build_curve(codec, directrix, &arena);
    iges_vec3 start = curve ? curve_point(curve, curve->domain.range.min) : vec3(0, 0, 0);
    iges_arena_release(&arena);
    return start;
}

/* Whether the direction is only there because get has left it, and so is not being ignored. */
static bool is_left_over(iges_codec *codec, const iges_tabulated_cylinder_def *def)
{
    if (vec3_equals(def->direction, vec3_sub(def->far_point, start_of(codec, def->directrix))))
        return true;
    iges_de old = old_pointer(codec, 0);
    return old != 0 &&
           vec3_equals(def->direction,
                       vec3_sub(tabulated_params(&codec->entity)->far_point, start_of(codec, old)));
}

static void code_tabulated_cylinder(iges_codec *codec, iges_tabulated_cylinder_def *def)
{
    bool has_direction = !vec3_is_unset(def->direction);
    if (def->factor != 0 && has_direction)
        def->far_point =
            vec3_add_scaled(start_of(codec, def->directrix), def->direction, def->factor);
    else if (def->factor != 0)
        codec_fail(codec, IGES_ERR_INVALID, "it has a factor, but its direction is zero");
    else if (has_direction && !is_left_over(codec, def))
        codec_fail(codec, IGES_ERR_ARGUMENT,
                   "its direction does not lead to its far_point; give a factor to use it");
    iges_code_integer(codec, &def->directrix);
    iges_code_vec3(codec, &def->far_point);
    if (!codec->puts)
        def->direction = vec3_sub(def->far_point, start_of(codec, def->directrix));
}

static void code_ruled_surface(iges_codec *codec, iges_ruled_surface_def *def)
{
    int form = !def->by_length;
    iges_code_form(codec, &form);
    def->by_length = form == 0;
    iges_code_integer(codec, &def->first_curve);
    iges_code_integer(codec, &def->second_curve);
    iges_code_flag(codec, &def->reversed);
    iges_code_flag(codec, &def->developable);
}

static void code_offset_surface(iges_codec *codec, iges_offset_surface_def *def)
{
    if (codec->puts && vec3_is_unset(def->indicator)) {
        /* Without a normal it stays zero, which leaves the side to the normal all the same. */
        const iges_surface *base = iges_codec_build_surface(codec, def->base, &codec->edit.scratch);
        if (base && vec3_is_finite(middle_normal(base)))
            def->indicator = middle_normal(base);
    }
    iges_code_direction(codec, &def->indicator, vec3(0, 0, 0));
    iges_code_real(codec, &def->distance);
    iges_code_integer(codec, &def->base);
}

static void code_plane(iges_codec *codec, iges_plane_def *def)
{
    int form = def->hole ? -1 : 0;
    iges_code_form(codec, &form);
    def->hole = form < 0;
    iges_code_vec3(codec, &def->normal);
    iges_code_real(codec, &def->offset);
    iges_code_integer(codec, &def->boundary);
    iges_code_vec3(codec, &def->symbol_point);
    iges_code_real(codec, &def->symbol_size);
}

/* The entities that hold the frame of a Type 190 to 198; 0 where the form has none. */
typedef struct frame_entities {
    iges_de location, axis, reference;
} frame_entities;

static frame_entities old_frame(const iges_codec *codec)
{
    const iges_entity *old = &codec->entity;
    return (frame_entities){old_pointer(codec, 0), old_pointer(codec, old->type == SPHERE ? 2 : 1),
                            old->form == 1 ? old_pointer(codec, old->own_count - 1) : 0};
}

static iges_de put_triple(iges_codec *codec, int type, iges_vec3 value, iges_de old)
{
    return iges_codec_put_helper(codec, type, (double[]){value.x, value.y, value.z}, 3, old);
}

static frame_entities put_frame(iges_codec *codec, iges_analytic_surface_def *def)
{
    frame_entities old = old_frame(codec), made = {0};
    if (def->type < PLANE || def->type > TORUS || def->type % 2 != 0)
        codec_fail(codec, IGES_ERR_INVALID, "type is %d, expected 190, 192, 194, 196 or 198",
                   def->type);
    /* A sphere can keep an axis only together with a reference. */
    if (def->type == SPHERE && !vec3_is_unset(def->axis) && vec3_is_unset(def->reference))
        def->reference = vec3_perpendicular(def->axis);
    codec->type = def->type;
    codec->form = !vec3_is_unset(def->reference);
    made.location = put_triple(codec, POINT_TYPE, def->location, old.location);
    if (def->type != SPHERE || codec->form == 1)
        made.axis = put_triple(codec, DIRECTION_TYPE,
                               vec3_is_unset(def->axis) ? vec3(0, 0, 1) : def->axis, old.axis);
    if (codec->form == 1)
        made.reference = put_triple(codec, DIRECTION_TYPE, def->reference, old.reference);
    return made;
}

static frame_entities get_frame(const iges_codec *codec, iges_analytic_surface_def *def)
{
    const iges_model *model = codec->model;
    frame_entities frame = old_frame(codec);
    def->type = codec->type;
    def->location = entity_point(model, model_entity(model, frame.location));
    if (frame.axis)
        def->axis = direction_params(model_entity(model, frame.axis))->direction;
    if (frame.reference)
        def->reference = direction_params(model_entity(model, frame.reference))->direction;
    return frame;
}

static void code_analytic_surface(iges_codec *codec, iges_analytic_surface_def *def)
{
    frame_entities frame = codec->puts ? put_frame(codec, def) : get_frame(codec, def);
    iges_code_integer(codec, &frame.location);
    if (def->type != SPHERE)
        iges_code_integer(codec, &frame.axis);
    if (def->type != PLANE)
        iges_code_real(codec, &def->radius);
    if (def->type == CONE)
        iges_code_real(codec, &def->half_angle_degrees);
    if (def->type == TORUS)
        iges_code_real(codec, &def->minor_radius);
    if (def->type == SPHERE && codec->form == 1)
        iges_code_integer(codec, &frame.axis);
    if (codec->form == 1)
        iges_code_integer(codec, &frame.reference);
}

static void code_trimmed_surface(iges_codec *codec, iges_trimmed_surface_def *def)
{
    iges_code_integer(codec, &def->surface);
    iges_code_derived(codec, 1, IGES_SPELT_INTEGER);
    iges_code_count(codec, &def->inner_count, 0);
    iges_code_integer(codec, &def->outer);
    iges_code_pointers(codec, &def->inner, def->inner_count, "inner");
}

IGES_DEFINITION(revolution, 120, 120)
IGES_DEFINITION(tabulated_cylinder, 122, 122)
IGES_DEFINITION(ruled_surface, 118, 118)
IGES_DEFINITION(offset_surface, 140, 140)
IGES_DEFINITION(plane, 108, 108)
IGES_DEFINITION(analytic_surface, PLANE, TORUS)
IGES_DEFINITION(trimmed_surface, 144, 144)
