#include "random_trees.h"

#include "base/random.h"
#include "base/vector.h"

static double draw(uint64_t *seed, bool aligned, int low, int high)
{
    return aligned ? low + (int)(iges_random_next(seed) % (uint64_t)(high - low + 1))
                   : iges_random_between(seed, low, high);
}

static iges_vec3 draw_vector(uint64_t *seed, bool aligned, int reach)
{
    double xyz[3];
    for (int i = 0; i < 3; i++)
        xyz[i] = draw(seed, aligned, -reach, reach);
    return vec3_load(xyz);
}

static iges_vec3 draw_direction(uint64_t *seed, bool aligned, iges_vec3 across)
{
    for (;;) {
        iges_vec3 direction = vec3_reject(draw_vector(seed, aligned, 1), across);
        if (aligned ? vec3_length2(direction) == 1 : vec3_length2(direction) > 0.1)
            return vec3_unit(direction);
    }
}

static random_operand draw_operand(uint64_t *seed, bool aligned)
{
    static const int TYPES[] = {150, 150, 154, 154, 156, 158, 160};
    random_operand made = {TYPES[iges_random_next(seed) % 7]};
    double length = 2 * draw(seed, aligned, 1, 4), radius = draw(seed, aligned, 1, 3);
    double other = draw(seed, aligned, 0, 2);
    made.z = draw_direction(seed, aligned, vec3(0, 0, 0));
    made.x = draw_direction(seed, aligned, made.z);
    made.origin = draw_vector(seed, aligned, 1);
    double sizes[][3] = {{2 * radius, 2 + 2 * other, length},
                         {length, radius},
                         {length, radius + other, other},
                         {radius + 1},
                         {radius + 1 + other, 1 + other / 2}};
    for (int i = 0; i < 3; i++)
        made.sizes[i] = sizes[made.type == 150 ? 0 : (made.type - 152) / 2][i];
    if (made.type <= 156)
        made.origin = vec3_add_scaled(made.origin, made.z, -length / 2);
    if (made.type == 150)
        made.origin = vec3_add_scaled(vec3_add_scaled(made.origin, made.x, -radius),
                                      vec3_cross(made.z, made.x), -1 - other);
    return made;
}

random_tree draw_tree(uint64_t seed, bool aligned)
{
    static const iges_boolean_operation OPERATIONS[] = {
        IGES_BOOLEAN_UNION, IGES_BOOLEAN_UNION, IGES_BOOLEAN_DIFFERENCE, IGES_BOOLEAN_DIFFERENCE,
        IGES_BOOLEAN_INTERSECTION};
    random_tree tree = {2 + iges_random_next(&seed) % (MOST_OPERANDS - 1)};
    for (size_t i = 0; i < tree.count; i++) {
        tree.operands[i] = draw_operand(&seed, aligned);
        tree.operations[i] = OPERATIONS[iges_random_next(&seed) % 5];
    }
    return tree;
}

void draw_turn(uint64_t *seed, bool aligned, iges_revolve_options *turn)
{
    turn->axis = draw_direction(seed, aligned, vec3(0, 0, 0));
    turn->start = draw_direction(seed, aligned, turn->axis);
    turn->origin = vec3_scale(turn->start, -draw(seed, aligned, 1, 12));
    turn->angle = iges_min(draw(seed, aligned, 1, 9), 8) * IGES_PI / 4;
    turn->angle *= iges_random_next(seed) % 2 ? 1 : -1;
}

static iges_de add_operand(iges_model *model, const random_operand *made)
{
    const double *size = made->sizes;
    iges_de de = 0;
    if (made->type == 150)
        iges_model_add_block(model,
                             &(iges_block_def){0, vec3_load(size), made->origin, made->x, made->z},
                             &de, NULL);
    else if (made->type == 154)
        iges_model_add_cylinder(
            model, &(iges_cylinder_def){0, size[0], size[1], made->origin, made->z}, &de, NULL);
    else if (made->type == 156)
        iges_model_add_cone(model,
                            &(iges_cone_def){0, size[0], size[1], size[2], made->origin, made->z},
                            &de, NULL);
    else if (made->type == 158)
        iges_model_add_sphere(model, &(iges_sphere_def){0, size[0], made->origin}, &de, NULL);
    else
        iges_model_add_torus(model, &(iges_torus_def){0, size[0], size[1], made->origin, made->z},
                             &de, NULL);
    return de;
}

iges_de add_tree(iges_model *model, const random_tree *tree, size_t first, size_t end)
{
    iges_boolean_step steps[2 * MOST_OPERANDS];
    size_t count = 0;
    for (size_t i = first; i < end; i++) {
        steps[count++] =
            (iges_boolean_step){IGES_BOOLEAN_OPERAND, add_operand(model, &tree->operands[i])};
        if (i > first)
            steps[count++] = (iges_boolean_step){tree->operations[i]};
    }
    iges_de de = count == 1 ? steps[0].operand : 0;
    if (count > 1)
        iges_model_add_boolean_tree(model, &(iges_boolean_tree_def){0, count, steps}, &de, NULL);
    return de;
}
