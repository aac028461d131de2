#include "model/instances.h"

#include <stdlib.h>

/* The scale acts first, then the entity's matrix; the shift is neither rotated nor scaled. */
static iges_transform scaled_and_shifted(const iges_transform *own, iges_vec3 scale,
                                         iges_vec3 shift)
{
    return transform_from_frame(vec3_scale(transform_column(own, 0), scale.x),
                                vec3_scale(transform_column(own, 1), scale.y),
                                vec3_scale(transform_column(own, 2), scale.z),
                                vec3_add(transform_column(own, 3), shift));
}

static iges_transform array_place(const iges_entity *array, const iges_transform *own,
                                  double position)
{
    if (array->type == 414) {
        const iges_circular_array_params *ring = circular_array_params(array);
        double angle = ring->start_angle + (position - 1) * ring->step_angle;
        return scaled_and_shifted(
            own, vec3(1, 1, 1),
            vec3_add_scaled(ring->center, vec3(cos(angle), sin(angle), 0), ring->radius));
    }
    const iges_rectangular_array_params *grid = rectangular_array_params(array);
    double x = floor((position - 1) / grid->rows) * grid->column_spacing,
           y = fmod(position - 1, grid->rows) * grid->row_spacing;
    double cosine = cos(grid->angle), sine = sin(grid->angle);
    iges_vec3 offset = vec3(x * cosine - y * sine, x * sine + y * cosine, 0);
    return scaled_and_shifted(own, vec3(grid->scale, grid->scale, grid->scale),
                              vec3_add(grid->origin, offset));
}

static int compare_positions(const void *left, const void *right)
{
    const double *a = left, *b = right;
    return (*a > *b) - (*a < *b);
}

static iges_status visit_array(const iges_model *model, const iges_entity *array,
                               iges_copy_fn *visit, void *user, iges_error *error)
{
    iges_transform own = iges_entity_transform(model, array);
    const iges_entity *base = param_target(model, rectangular_array_params(array)->base);
    iges_array_positions all = array_positions(array);
    size_t list_length = all.listed_count, count = all.only_listed ? list_length : (size_t)all.size;
    double *sorted = iges_alloc(model->context, list_length, sizeof *sorted);
    if (!sorted)
        return iges_no_memory(model->context, error);
    memcpy(sorted, all.listed, list_length * sizeof *sorted);
    qsort(sorted, list_length, sizeof *sorted, compare_positions);
    iges_status status = IGES_OK;
    for (size_t i = 0; i < count && status == IGES_OK; i++) {
        double position = all.only_listed ? sorted[i] : (double)i + 1;
        bool shown =
            all.only_listed
                ? position >= 1 && position <= all.size && (i == 0 || position != sorted[i - 1])
                : !bsearch(&position, sorted, list_length, sizeof *sorted, compare_positions);
        if (shown)
            status = visit(user,
                           &(iges_copy){base, (size_t)position, array_place(array, &own, position)},
                           error);
    }
    iges_free(sorted);
    return status;
}

static iges_status visit_assembly(const iges_model *model, const iges_entity *assembly,
                                  iges_copy_fn *visit, void *user, iges_error *error)
{
    iges_transform own = iges_entity_transform(model, assembly);
    size_t count = (size_t)assembly_params(assembly)->count;
    const double *items = assembly_params(assembly)->items, *matrices = items + count;
    for (size_t i = 0; i < count; i++) {
        iges_copy copy = {param_target(model, items[i]), i + 1, own};
        const iges_entity *matrix = param_target(model, matrices[i]);
        if (matrix && matrix->broken) {
            copy.entity = matrix; /* The item has no place, and this is the reason to report. */
        } else if (matrix) {
            iges_transform listed = iges_entity_matrix(model, matrix);
            copy.transform = iges_transform_compose(&own, &listed);
        }
        IGES_TRY(visit(user, &copy, error));
    }
    return IGES_OK;
}

iges_status iges_visit_copies(const iges_model *model, const iges_entity *entity,
                              iges_copy_fn *visit, void *user, iges_error *error)
{
    if (entity->type == 412 || entity->type == 414)
        return visit_array(model, entity, visit, user, error);
    if (entity->type == 184)
        return visit_assembly(model, entity, visit, user, error);

    const iges_network_instance_params *p = network_instance_params(entity); /* As a 408 starts. */
    iges_copy copy = {param_target(model, p->definition), 0, iges_entity_transform(model, entity)};
    if (entity->type != 430) {
        iges_vec3 scale = entity->type == 420
                              ? vec3(p->scale_x, p->scale_y, p->scale_z)
                              : vec3_scale(vec3(1, 1, 1), instance_params(entity)->scale);
        copy.transform = scaled_and_shifted(&copy.transform, scale, p->translation);
    }
    return visit(user, &copy, error);
}
