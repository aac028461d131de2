#include "plan.h"

#include "common/bounds.h"
#include "common/report.h"

#include <math.h>
#include <stdlib.h>

static void add_batch(plan *planned, batch added)
{
    if (added.count == 0)
        return;
    if (added.count > MAX_SAMPLES - planned->sample_count)
        fail("the grid has more than the limit of %.0e points", (double)MAX_SAMPLES);
    added.start = planned->sample_count;
    planned->sample_count += added.count;
    planned->has[added.kind] = true;
    planned->batches =
        make_room(planned->batches, planned->batch_count, &planned->batch_capacity, sizeof added);
    planned->batches[planned->batch_count++] = added;
}

static void add_given(plan *planned, given_point added)
{
    planned->given =
        make_room(planned->given, planned->given_count, &planned->given_capacity, sizeof added);
    planned->given[planned->given_count++] = added;
}

static bool is_bounded(const iges_scene *scene, shape_kind kind, size_t index)
{
    if (kind == ON_WIRE) {
        iges_range range = iges_curve_get_range(iges_scene_get_wire(scene, index)->curve);
        return isfinite(range.min) && isfinite(range.max);
    }
    const iges_face *face = iges_scene_get_face(scene, index);
    return isfinite(face->u.min) && isfinite(face->u.max) && isfinite(face->v.min) &&
           isfinite(face->v.max);
}

/* What was selected cannot be sampled: an error. What merely lies about in the file is left out. */
static void report_left_out(const session *run, shape_kind kind, size_t index, const char *why)
{
    report_entity(run->asked->file, run->model, source_of(run->scene, kind, index)->de,
                  run->selected.count > 0 ? IGES_SEVERITY_ERROR : IGES_SEVERITY_WARNING,
                  IGES_CODE("not-sampled"), "%s; left out", why);
}

/* For --grid and --random. */
static uint64_t count_spread(const session *run, const plan *planned, shape_kind kind, size_t index)
{
    const size_t *grid = run->asked->grid;
    if (planned->sampler && kind != (count_shapes(run->scene, ON_FACE) > 0 ? ON_FACE : ON_WIRE)) {
        report_left_out(run, kind, index, "--random spreads over the faces, or else the curves");
        return 0;
    }
    if (kind == ON_POINTS)
        return iges_scene_get_point_set(run->scene, index)->count;
    if (!is_bounded(run->scene, kind, index)) {
        report_left_out(run, kind, index, "it is infinite, so only --at can sample it");
        return 0;
    }
    if (!planned->sampler)
        return (uint64_t)grid[0] * (kind == ON_FACE ? grid[1] : 1);
    return kind == ON_FACE ? iges_sampler_count_on_face(planned->sampler, index)
                           : iges_sampler_count_on_wire(planned->sampler, index);
}

/* The given points are those for faces, then those for wires. */
static batch given_batch(const session *run, const plan *planned, size_t face_points,
                         shape_kind kind, size_t index)
{
    static const char *const needs[] = {"a surface needs u and v, but only t was given",
                                        "a curve needs t, but only u and v were given",
                                        "stored points have no parameters"};
    const size_t counts[] = {face_points, planned->given_count - face_points, 0};
    if (counts[kind] == 0)
        report_entity(run->asked->file, run->model, source_of(run->scene, kind, index)->de,
                      IGES_SEVERITY_ERROR, iges_status_name(IGES_ERR_KIND), "%s", needs[kind]);
    return (batch){kind, index, 0, counts[kind], kind == ON_FACE ? 0 : face_points};
}

/* The model as it is shown has faces, or else wires, or else points; a selection may have all. */
static void plan_each_shape(const session *run, plan *planned, size_t face_points)
{
    bool is_given = run->asked->task == TASK_AT || run->asked->task == TASK_AT_FILE;
    for (shape_kind kind = ON_FACE; kind < SHAPE_KINDS; kind++) {
        size_t count = count_shapes(run->scene, kind);
        for (size_t i = 0; i < count; i++) {
            add_batch(planned, is_given ? given_batch(run, planned, face_points, kind, i)
                                        : (batch){kind, i, 0, count_spread(run, planned, kind, i)});
        }
        if (count > 0 && run->selected.count == 0)
            break;
    }
}

/* The point in a row of the table. False, reported, if it has none. */
static bool parameters_in_row(const session *run, size_t row, iges_uv *at)
{
    const double *cells = table_row(&run->input, row);
    *at = (iges_uv){cells[COLUMN_U], cells[COLUMN_V]};
    if (isnan(at->u) && isnan(at->v))
        at->u = cells[COLUMN_T];
    if (isnan(at->u))
        session_report_row(run, row, 0, IGES_ERR_INVALID,
                           "a parameter is missing or undefined; expected u and v, or t");
    return !isnan(at->u);
}

/* Gathers the points for faces, then those for wires. Returns how many are for faces. */
static size_t gather_given(const session *run, plan *planned)
{
    const request *asked = run->asked;
    size_t count = asked->task == TASK_AT ? asked->at_count : run->input.count;
    plan for_wires = {0};
    for (size_t i = 0; i < count; i++) {
        given_point next = {.row = i};
        if (asked->task == TASK_AT)
            next.at = asked->at[i];
        else if (!parameters_in_row(run, i, &next.at))
            continue;
        add_given(isnan(next.at.v) ? &for_wires : planned, next);
    }
    size_t face_points = planned->given_count;
    for (size_t i = 0; i < for_wires.given_count; i++)
        add_given(planned, for_wires.given[i]);
    plan_free(&for_wires);
    return face_points;
}

/* Without a header, two columns are de,t if the first always names a curve; else they are u,v. */
static void name_columns(session *run)
{
    input_table *input = &run->input;
    size_t width = 0;
    while (width <= COLUMN_V && input->present[width])
        width++;
    bool has_de = width > 1;
    for (size_t i = 0; width == 2 && has_de && i < input->count; i++) {
        iges_de de = to_de(run->model, table_row(input, i)[0]);
        has_de = entity_info(run->model, de).entity_class == IGES_CLASS_CURVE;
    }
    if (width == 2 && has_de && options_name_entities(&run->asked->options))
        report_entity(run->asked->table_file, NULL, 0, IGES_SEVERITY_WARNING,
                      IGES_CODE("table-guess"),
                      "two columns without names could be u,v; took them as de,t");
    input->present[COLUMN_DE] = has_de;
    for (size_t i = 0; !has_de && i < input->count; i++) {
        double *cells = table_row(input, i);
        cells[COLUMN_V] = cells[1];
        cells[COLUMN_U] = cells[0];
    }
}

/* Why a point cannot be evaluated on a shape, or NULL. */
static const char *mismatch(shape_kind kind, iges_uv at)
{
    if (kind == ON_FACE)
        return isnan(at.v) ? "a surface needs u and v, but the row has no v" : NULL;
    return isnan(at.v) ? NULL : "a curve needs t, but the row has u and v";
}

static void plan_row(const session *run, plan *planned, const target_list *targets, size_t row)
{
    const target *on = targets_find(targets, run, row);
    iges_uv at;
    if (!on || !parameters_in_row(run, row, &at))
        return;
    if (mismatch(on->kind, at)) {
        session_report_row(run, row, on->de, IGES_ERR_KIND, mismatch(on->kind, at));
        return;
    }
    batch *last = planned->batch_count > 0 ? &planned->batches[planned->batch_count - 1] : NULL;
    if (last && last->kind == on->kind && last->index == on->index) {
        last->count++;
        planned->sample_count++;
    } else {
        add_batch(planned, (batch){on->kind, on->index, 0, 1, planned->given_count});
    }
    add_given(planned, (given_point){at, row});
}

static void plan_each_row(session *run, plan *planned)
{
    target_list targets = targets_make(run);
    for (size_t i = 0; i < run->input.count; i++)
        plan_row(run, planned, &targets, i);
    targets_free(&targets);
    if (planned->sample_count == 0 && program_status() == STATUS_DONE)
        report_entity(run->asked->table_file, NULL, 0, IGES_SEVERITY_ERROR,
                      IGES_CODE("nothing-selected"), "no row names an entity that is selected");
}

static bool start_sampler(const session *run, plan *planned)
{
    iges_sampler_options wanted = {.size = sizeof wanted, .seed = run->asked->seed};
    iges_error error;
    if (iges_sampler_create(run->scene, run->asked->random_count, &wanted, &planned->sampler,
                            &error) != IGES_OK)
        report_error(run->asked->file, run->model, &error);
    return planned->sampler != NULL;
}

plan plan_make(session *run)
{
    plan planned = {0};
    task chosen = run->asked->task;
    if (chosen == TASK_AT_FILE && !run->input.is_named)
        name_columns(run);
    if (chosen == TASK_AT_FILE && run->input.present[COLUMN_DE]) {
        plan_each_row(run, &planned);
    } else if (chosen == TASK_AT_FILE &&
               (run->input.present[COLUMN_INSTANCE] || run->input.present[COLUMN_SIDE])) {
        report_entity(run->asked->table_file, NULL, 0, IGES_SEVERITY_ERROR,
                      iges_status_name(IGES_ERR_FORMAT),
                      "the columns instance and side need the column de");
    } else if (session_load_scene(run) && (chosen != TASK_RANDOM || start_sampler(run, &planned))) {
        bool is_given = chosen == TASK_AT || chosen == TASK_AT_FILE;
        plan_each_shape(run, &planned, is_given ? gather_given(run, &planned) : 0);
    }
    if (planned.sample_count == 0 && program_status() == STATUS_DONE)
        report_entity(run->asked->file, NULL, 0, IGES_SEVERITY_ERROR,
                      IGES_CODE("nothing-to-evaluate"), "found nothing that can be sampled");
    return planned;
}

void plan_free(plan *planned)
{
    iges_sampler_free(planned->sampler);
    free(planned->batches);
    free(planned->given);
}

const batch *plan_find(const plan *planned, uint64_t position)
{
    size_t low = 0, high = planned->batch_count;
    while (high - low > 1) {
        size_t middle = low + (high - low) / 2;
        if (planned->batches[middle].start <= position)
            low = middle;
        else
            high = middle;
    }
    return &planned->batches[low];
}
