#include "model/instances.h"

#include "base/vector.h"

#include <stdlib.h>

/* The scale acts first, then the entity's matrix; the shift is neither turned nor scaled. */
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
    const double *params = array->params;
    if (array->type == 414) {
        double angle = params[6] + (position - 1) * params[7];
        return scaled_and_shifted(
            own, vec3(1, 1, 1),
            vec3_add_scaled(vec3_load(params + 2), vec3(cos(angle), sin(angle), 0), params[5]));
    }
    double x = floor((position - 1) / params[6]) * params[7],
           y = fmod(position - 1, params[6]) * params[8];
    double cosine = cos(params[9]), sine = sin(params[9]);
    iges_vec3 offset = vec3(x * cosine - y * sine, x * sine + y * cosine, 0);
    return scaled_and_shifted(own, vec3(params[1], params[1], params[1]),
                              vec3_add(vec3_load(params + 2), offset));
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
    const double *listed = array_list(array) + 2;
    size_t list_length = (size_t)array_list(array)[0];
    bool only_listed = list_length > 0 && array_list(array)[1] == 0;
    double size = iges_max(array_size(array), 0);
    size_t count = only_listed ? list_length : (size_t)size;

    double *sorted = iges_alloc(model->context, list_length, sizeof *sorted);
    if (!sorted)
        return iges_no_memory(model->context, error);
    memcpy(sorted, listed, list_length * sizeof *sorted);
    qsort(sorted, list_length, sizeof *sorted, compare_positions);
    iges_status status = IGES_OK;
    for (size_t i = 0; i < count && status == IGES_OK; i++) {
        double position = only_listed ? sorted[i] : (double)i + 1;
        bool shown =
            only_listed
                ? position >= 1 && position <= size && (i == 0 || position != sorted[i - 1])
                : !bsearch(&position, sorted, list_length, sizeof *sorted, compare_positions);
        if (shown)
            status = visit(user,
                           &(iges_copy){entity_child(model, array, 0), (size_t)position,
                                        array_place(array, &own, position)},
                           error);
    }
    iges_free(sorted);
    return status;
}

static iges_status visit_assembly(const iges_model *model, const iges_entity *assembly,
                                  iges_copy_fn *visit, void *user, iges_error *error)
{
    iges_transform own = iges_entity_transform(model, assembly);
    size_t count = (size_t)assembly->params[0];
    for (size_t i = 0; i < count; i++) {
        iges_copy copy = {entity_child(model, assembly, 1 + i), i + 1, own};
        const iges_entity *matrix = entity_child(model, assembly, 1 + count + i);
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

    const double *params = entity->params;
    iges_copy copy = {entity_child(model, entity, 0), 0, iges_entity_transform(model, entity)};
    if (entity->type != 430) {
        iges_vec3 scale =
            entity->type == 420 ? vec3_load(params + 4) : vec3(params[4], params[4], params[4]);
        copy.transform = scaled_and_shifted(&copy.transform, scale, vec3_load(params + 1));
    }
    return visit(user, &copy, error);
}
