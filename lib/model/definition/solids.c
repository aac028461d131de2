/* Primitive solids and Boolean trees. */
#include "model/definition/codec.h"

static void code_axis(iges_codec *codec, iges_vec3 *origin, iges_vec3 *axis)
{
    iges_code_vec3(codec, origin);
    iges_code_direction(codec, axis, vec3(0, 0, 1));
}

static void code_frame(iges_codec *codec, iges_vec3 *origin, iges_vec3 *x_axis, iges_vec3 *z_axis)
{
    iges_code_vec3(codec, origin);
    iges_code_direction(codec, x_axis, vec3(1, 0, 0));
    iges_code_direction(codec, z_axis, vec3(0, 0, 1));
}

static void code_block(iges_codec *codec, iges_block_def *def)
{
    iges_code_vec3(codec, &def->lengths);
    code_frame(codec, &def->origin, &def->x_axis, &def->z_axis);
}

static void code_wedge(iges_codec *codec, iges_wedge_def *def)
{
    iges_code_vec3(codec, &def->lengths);
    iges_code_real(codec, &def->top_length);
    code_frame(codec, &def->origin, &def->x_axis, &def->z_axis);
}

static void code_cylinder(iges_codec *codec, iges_cylinder_def *def)
{
    iges_code_real(codec, &def->height);
    iges_code_real(codec, &def->radius);
    code_axis(codec, &def->origin, &def->axis);
}

static void code_cone(iges_codec *codec, iges_cone_def *def)
{
    iges_code_real(codec, &def->height);
    iges_code_real(codec, &def->base_radius);
    iges_code_real(codec, &def->top_radius);
    code_axis(codec, &def->origin, &def->axis);
}

static void code_sphere(iges_codec *codec, iges_sphere_def *def)
{
    iges_code_real(codec, &def->radius);
    iges_code_vec3(codec, &def->center);
}

static void code_torus(iges_codec *codec, iges_torus_def *def)
{
    iges_code_real(codec, &def->major_radius);
    iges_code_real(codec, &def->minor_radius);
    code_axis(codec, &def->center, &def->axis);
}

static void code_ellipsoid(iges_codec *codec, iges_ellipsoid_def *def)
{
    iges_code_vec3(codec, &def->radii);
    code_frame(codec, &def->center, &def->x_axis, &def->z_axis);
}

static void code_revolved_solid(iges_codec *codec, iges_revolved_solid_def *def)
{
    int form = def->closed;
    iges_code_form(codec, &form);
    def->closed = form == 1;
    if (def->fraction == 0)
        def->fraction = 1;
    iges_code_integer(codec, &def->profile);
    iges_code_real(codec, &def->fraction);
    code_axis(codec, &def->origin, &def->axis);
}

static void code_extruded_solid(iges_codec *codec, iges_extruded_solid_def *def)
{
    iges_code_integer(codec, &def->profile);
    iges_code_real(codec, &def->length);
    iges_code_direction(codec, &def->direction, vec3(0, 0, 1));
}

/* An operand is stored as a negated pointer. */
static void fill_steps(const double *params, size_t count, void *array)
{
    iges_boolean_step *steps = array;
    for (size_t i = 0; i < count; i++)
        steps[i] = params[i] < 0 ? (iges_boolean_step){IGES_BOOLEAN_OPERAND, (iges_de)-params[i]}
                                 : (iges_boolean_step){(iges_boolean_operation)params[i], 0};
}

static void code_boolean_tree(iges_codec *codec, iges_boolean_tree_def *def)
{
    iges_code_count(codec, &def->count, 0);
    if (!codec->puts) {
        def->steps = iges_codec_cached_array(codec, def->count, sizeof *def->steps, fill_steps);
        return;
    }
    bool has_steps = iges_codec_has_array(codec, def->steps, def->count, "steps");
    for (size_t i = 0; has_steps && i < def->count; i++) {
        iges_boolean_step step = def->steps[i];
        bool is_operand = step.operation == IGES_BOOLEAN_OPERAND;
        if (is_operand ? step.operand <= 0 : step.operand != 0)
            codec_fail(codec, IGES_ERR_INVALID,
                       "steps[%zu] must have either an operation or an operand", i);
        draft_put(&codec->edit.draft, is_operand ? -(double)step.operand : (double)step.operation,
                  IGES_SPELT_INTEGER);
    }
}

IGES_DEFINITION(block, 150, 150)
IGES_DEFINITION(wedge, 152, 152)
IGES_DEFINITION(cylinder, 154, 154)
IGES_DEFINITION(cone, 156, 156)
IGES_DEFINITION(sphere, 158, 158)
IGES_DEFINITION(torus, 160, 160)
IGES_DEFINITION(revolved_solid, 162, 162)
IGES_DEFINITION(extruded_solid, 164, 164)
IGES_DEFINITION(ellipsoid, 168, 168)
IGES_DEFINITION(boolean_tree, 180, 180)
