/* Cutting the scene into batches, and projecting their items. */
#include "export/picture/render.h"

/* Keeps the boxes of what lies far outside the picture within the range of a float. */
#define FAR_AWAY 1e30

void iges_project_item(const scene_projection *projection, const item_batch *batch, uint32_t item,
                       iges_vec3 corners[3])
{
    size_t index = batch->first + item;
    placed_piece placed = batch->placed;
    if (batch->kind == BATCH_TRIANGLES) {
        placed_triangle(placed, index, corners);
    } else if (batch->kind != BATCH_POINT_LIST) {
        corners[0] = placed_position(placed, placed.piece->segments[2 * index]);
        corners[1] = corners[2] = placed_position(placed, placed.piece->segments[2 * index + 1]);
    } else {
        corners[0] = batch->list.points[index];
        corners[1] = corners[2] = batch->list.points[index + batch->list.joined];
    }
    for (int i = 0; i < 3; i++)
        corners[i] = camera_project(&projection->camera, corners[i]);
}

static void find_box(const scene_projection *projection, item_batch *batch)
{
    iges_box box = box_empty();
    for (uint32_t item = 0; item < batch->count; item++) {
        iges_vec3 corners[3];
        iges_project_item(projection, batch, item, corners);
        for (int i = 0; i < 3; i++)
            box = box_add(box, corners[i]);
    }
    batch->left = (float)iges_clamp(box.min.x, -FAR_AWAY, FAR_AWAY);
    batch->top = (float)iges_clamp(box.min.y, -FAR_AWAY, FAR_AWAY);
    batch->right = (float)iges_clamp(box.max.x, -FAR_AWAY, FAR_AWAY);
    batch->bottom = (float)iges_clamp(box.max.y, -FAR_AWAY, FAR_AWAY);
}

/* Cut a run of items into batches like `model`. While there is no array, only count them. */
static void add_run(scene_projection *projection, item_batch model, iges_run run)
{
    for (size_t done = 0; done < run.count; done += BATCH_SIZE, projection->batch_count++) {
        if (!projection->batches)
            continue;
        model.first = run.first + done;
        model.count = run.count - done < BATCH_SIZE ? (uint32_t)(run.count - done) : BATCH_SIZE;
        find_box(projection, &model);
        projection->batches[projection->batch_count] = model;
    }
}

static void add_everything(scene_projection *projection)
{
    projection->batch_count = 0;
    placed_piece placed;
    for (size_t i = 0; meshed_piece(projection->meshed, i, &placed); i++)
        for (size_t face = 0; face < placed.piece->face_count; face++)
            add_run(projection,
                    (item_batch){.kind = BATCH_TRIANGLES, .placed = placed, .face = face},
                    placed.piece->face_triangles[face]);
    for (size_t i = 0;
         !projection->options->no_edges && meshed_piece(projection->meshed, i, &placed); i++)
        add_run(projection, (item_batch){.kind = BATCH_EDGES, .placed = placed},
                (iges_run){0, placed.piece->segment_count});
    point_list list;
    for (size_t i = 0; iges_meshed_points(projection->meshed, i, &list); i++)
        add_run(projection, (item_batch){.kind = BATCH_POINT_LIST, .list = list},
                (iges_run){0, count_items(&list)});
    for (size_t i = 0;
         !projection->options->no_edges && meshed_piece(projection->meshed, i, &placed); i++)
        add_run(projection, (item_batch){.kind = BATCH_OPEN_EDGES, .placed = placed},
                (iges_run){0, placed.piece->open_segment_count});
}

iges_status iges_make_batches(scene_projection *projection, iges_error *error)
{
    add_everything(projection);
    if (projection->batch_count >= UINT32_MAX / BATCH_SIZE)
        return iges_fail(
            error, IGES_ERR_LIMIT,
            "the model has too many faces and curves for one picture; select some of them");
    iges_arena *scratch = projection->meshed->scratch;
    projection->batches = iges_arena_alloc(scratch, projection->batch_count, sizeof(item_batch));
    if (!projection->batches)
        return iges_no_memory(scratch->context, error);
    add_everything(projection);
    return IGES_OK;
}
