#include "plan.h"

#include "common/bounds.h"
#include "common/report.h"

#include <math.h>
#include <stdlib.h>

static void add_stretch(plan *places, stretch added)
{
    if (added.count == 0)
        return;
    if (added.count > MAX_SAMPLES - places->place_count)
        fail("the grid has more than the limit of %.0e places", (double)MAX_SAMPLES);
    added.start = places->place_count;
    places->place_count += added.count;
    places->has[added.kind] = true;
    places->stretches = make_room(places->stretches, places->stretch_count,
                                  &places->stretch_capacity, sizeof added);
    places->stretches[places->stretch_count++] = added;
}

static void add_given(plan *places, place added)
{
    places->given =
        make_room(places->given, places->given_count, &places->given_capacity, sizeof added);
    places->given[places->given_count++] = added;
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
static uint64_t count_spread(const session *run, const plan *places, shape_kind kind, size_t index)
{
    const size_t *grid = run->asked->grid;
    if (places->sampler && kind != (count_shapes(run->scene, ON_FACE) > 0 ? ON_FACE : ON_WIRE)) {
        report_left_out(run, kind, index, "--random spreads over the faces, or else the curves");
        return 0;
    }
    if (kind == ON_POINTS)
        return iges_scene_get_point_set(run->scene, index)->count;
    if (!is_bounded(run->scene, kind, index)) {
        report_left_out(run, kind, index, "it has no end, so only --at can sample it");
        return 0;
    }
    if (!places->sampler)
        return (uint64_t)grid[0] * (kind == ON_FACE ? grid[1] : 1);
    return kind == ON_FACE ? iges_sampler_count_on_face(places->sampler, index)
                           : iges_sampler_count_on_wire(places->sampler, index);
}

/* The given places are those for faces, then those for wires. */
static stretch given_stretch(const session *run, const plan *places, size_t face_places,
                             shape_kind kind, size_t index)
{
    static const char *const needs[] = {"a surface needs u and v, but only t was given",
                                        "a curve needs t, but only u and v were given",
                                        "stored points have no parameters"};
    const size_t counts[] = {face_places, places->given_count - face_places, 0};
    if (counts[kind] == 0)
        report_entity(run->asked->file, run->model, source_of(run->scene, kind, index)->de,
                      IGES_SEVERITY_ERROR, iges_status_name(IGES_ERR_KIND), "%s", needs[kind]);
    return (stretch){kind, index, 0, counts[kind], kind == ON_FACE ? 0 : face_places};
}

/* The model as it is shown has faces, or else wires, or else points; a selection may have all. */
static void plan_each_shape(const session *run, plan *places, size_t face_places)
{
    bool is_given = run->asked->task == TASK_AT || run->asked->task == TASK_AT_FILE;
    for (shape_kind kind = ON_FACE; kind < SHAPE_KINDS; kind++) {
        size_t count = count_shapes(run->scene, kind);
        for (size_t i = 0; i < count; i++) {
            add_stretch(places, is_given
                                    ? given_stretch(run, places, face_places, kind, i)
                                    : (stretch){kind, i, 0, count_spread(run, places, kind, i)});
        }
        if (count > 0 && run->selected.count == 0)
            break;
    }
}

/* The place in a row of the table. False, reported, if it has none. */
static bool place_in_row(const session *run, size_t row, iges_uv *at)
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

/* Gathers the places for faces, then those for wires. Returns how many are for faces. */
static size_t gather_given(const session *run, plan *places)
{
    const request *asked = run->asked;
    size_t count = asked->task == TASK_AT ? asked->place_count : run->input.count;
    plan for_wires = {0};
    for (size_t i = 0; i < count; i++) {
        place next = {.row = i};
        if (asked->task == TASK_AT)
            next.at = asked->places[i];
        else if (!place_in_row(run, i, &next.at))
            continue;
        add_given(isnan(next.at.v) ? &for_wires : places, next);
    }
    size_t face_places = places->given_count;
    for (size_t i = 0; i < for_wires.given_count; i++)
        add_given(places, for_wires.given[i]);
    plan_free(&for_wires);
    return face_places;
}

/* Without a header, two columns are de,t if the first always names a curve; else they are u,v. */
static void name_columns(session *run)
{
    table *input = &run->input;
    size_t width = 0;
    while (width <= COLUMN_V && input->present[width])
        width++;
    bool has_de = width > 1;
    for (size_t i = 0; width == 2 && has_de && i < input->count; i++) {
        iges_de de = to_de(run->model, table_row(input, i)[0]);
        has_de = entity_info(run->model, de).entity_class == IGES_CLASS_CURVE;
    }
    if (width == 2 && has_de && selection_names_entities(&run->asked->options.selected))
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

/* Why a place cannot be evaluated on a shape, or NULL. */
static const char *mismatch(shape_kind kind, iges_uv at)
{
    if (kind == ON_FACE)
        return isnan(at.v) ? "a surface needs u and v, but the row has no v" : NULL;
    return isnan(at.v) ? NULL : "a curve needs t, but the row has u and v";
}

static void plan_row(const session *run, plan *places, const target_list *targets, size_t row)
{
    const target *on = targets_find(targets, run, row);
    iges_uv at;
    if (!on || !place_in_row(run, row, &at))
        return;
    if (mismatch(on->kind, at)) {
        session_report_row(run, row, on->de, IGES_ERR_KIND, mismatch(on->kind, at));
        return;
    }
    stretch *last =
        places->stretch_count > 0 ? &places->stretches[places->stretch_count - 1] : NULL;
    if (last && last->kind == on->kind && last->index == on->index) {
        last->count++;
        places->place_count++;
    } else {
        add_stretch(places, (stretch){on->kind, on->index, 0, 1, places->given_count});
    }
    add_given(places, (place){at, row});
}

static void plan_each_row(session *run, plan *places)
{
    target_list targets = targets_make(run);
    for (size_t i = 0; i < run->input.count; i++)
        plan_row(run, places, &targets, i);
    targets_free(&targets);
    if (places->place_count == 0 && program_status() == STATUS_DONE)
        report_entity(run->asked->table_file, NULL, 0, IGES_SEVERITY_ERROR,
                      IGES_CODE("nothing-selected"), "no row names an entity that is selected");
}

static bool start_sampler(const session *run, plan *places)
{
    iges_sampler_options wanted = {.size = sizeof wanted, .seed = run->asked->seed};
    iges_error error;
    if (iges_sampler_create(run->scene, run->asked->random_count, &wanted, &places->sampler,
                            &error) != IGES_OK)
        report_error(run->asked->file, run->model, &error);
    return places->sampler != NULL;
}

plan plan_make(session *run)
{
    plan places = {0};
    task chosen = run->asked->task;
    if (chosen == TASK_AT_FILE && !run->input.has_header)
        name_columns(run);
    if (chosen == TASK_AT_FILE && run->input.present[COLUMN_DE]) {
        plan_each_row(run, &places);
    } else if (chosen == TASK_AT_FILE &&
               (run->input.present[COLUMN_INSTANCE] || run->input.present[COLUMN_SIDE])) {
        report_entity(run->asked->table_file, NULL, 0, IGES_SEVERITY_ERROR,
                      iges_status_name(IGES_ERR_FORMAT),
                      "the columns instance and side need the column de");
    } else if (session_load_scene(run) && (chosen != TASK_RANDOM || start_sampler(run, &places))) {
        bool is_given = chosen == TASK_AT || chosen == TASK_AT_FILE;
        plan_each_shape(run, &places, is_given ? gather_given(run, &places) : 0);
    }
    if (places.place_count == 0 && program_status() == STATUS_DONE)
        report_entity(run->asked->file, NULL, 0, IGES_SEVERITY_ERROR,
                      IGES_CODE("nothing-to-evaluate"), "found nothing that can be sampled");
    return places;
}

void plan_free(plan *places)
{
    iges_sampler_free(places->sampler);
    free(places->stretches);
    free(places->given);
}

const stretch *plan_find(const plan *places, uint64_t position)
{
    size_t low = 0, high = places->stretch_count;
    while (high - low > 1) {
        size_t middle = low + (high - low) / 2;
        if (places->stretches[middle].start <= position)
            low = middle;
        else
            high = middle;
    }
    return &places->stretches[low];
}
