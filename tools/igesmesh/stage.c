/* Cutting the subject into batches, and projecting their items. */
#include "render.h"

/* Keeps the boxes of what lies far outside the picture within the range of a float. */
#define FAR_AWAY 1e30

void stage_project(const render_stage *stage, const item_batch *batch, uint32_t item,
                   iges_vec3 corners[3])
{
    size_t index = batch->first + item;
    if (batch->kind == BATCH_TRACE) {
        point_trace trace;
        subject_get_trace(stage->subject, batch->holder, &trace);
        corners[0] = trace.points[index];
        corners[1] = corners[2] = trace.points[index + trace.joined];
    } else {
        placed_piece placed;
        subject_get_piece(stage->subject, batch->holder, &placed);
        if (batch->kind == BATCH_TRIANGLES) {
            placed_triangle(placed, index, corners);
        } else {
            corners[0] = placed_position(placed, placed.piece->segments[2 * index]);
            corners[1] = corners[2] =
                placed_position(placed, placed.piece->segments[2 * index + 1]);
        }
    }
    for (int i = 0; i < 3; i++)
        corners[i] = camera_project(&stage->camera, corners[i]);
}

static void find_box(const render_stage *stage, item_batch *batch)
{
    iges_box box = empty_box();
    for (uint32_t item = 0; item < batch->count; item++) {
        iges_vec3 corners[3];
        stage_project(stage, batch, item, corners);
        for (int i = 0; i < 3; i++)
            box_add(&box, corners[i]);
    }
    batch->left = (float)clamp(box.min.x, -FAR_AWAY, FAR_AWAY);
    batch->top = (float)clamp(box.min.y, -FAR_AWAY, FAR_AWAY);
    batch->right = (float)clamp(box.max.x, -FAR_AWAY, FAR_AWAY);
    batch->bottom = (float)clamp(box.max.y, -FAR_AWAY, FAR_AWAY);
}

/* Cut a run of items into batches like `model`. While there is no array, only count them. */
static void add_run(render_stage *stage, item_batch model, iges_run run)
{
    for (size_t done = 0; done < run.count; done += BATCH_SIZE, stage->batch_count++) {
        if (!stage->batches)
            continue;
        model.first = run.first + done;
        model.count = run.count - done < BATCH_SIZE ? (uint32_t)(run.count - done) : BATCH_SIZE;
        find_box(stage, &model);
        stage->batches[stage->batch_count] = model;
    }
}

static void add_everything(render_stage *stage)
{
    stage->batch_count = 0;
    placed_piece placed;
    for (size_t i = 0; subject_get_piece(stage->subject, i, &placed); i++)
        for (size_t face = 0; face < placed.piece->face_count; face++)
            add_run(stage, (item_batch){.kind = BATCH_TRIANGLES, .holder = i, .face = face},
                    placed.piece->face_triangles[face]);
    for (size_t i = 0; !stage->options->no_edges && subject_get_piece(stage->subject, i, &placed);
         i++)
        add_run(stage, (item_batch){.kind = BATCH_EDGES, .holder = i},
                (iges_run){0, placed.piece->segment_count});
    point_trace trace;
    for (size_t i = 0; subject_get_trace(stage->subject, i, &trace); i++)
        add_run(stage, (item_batch){.kind = BATCH_TRACE, .holder = i},
                (iges_run){0, trace_count_items(&trace)});
}

void stage_make_batches(render_stage *stage)
{
    stage->batches = NULL;
    add_everything(stage);
    if (stage->batch_count >= UINT32_MAX / BATCH_SIZE)
        fail("the model has too many faces and curves for one picture; select some of them");
    stage->batches = allocate(stage->batch_count + 1, sizeof *stage->batches);
    add_everything(stage);
}
