/* Sampling: chunks of the plan's points are evaluated and formatted on threads. */
#include "origin.h"
#include "plan.h"

#include "common/pipeline.h"
#include "common/quantities.h"
#include "common/report.h"

#include <math.h>
#include <stdlib.h>

/* A chunk's numbers stay within the second-level cache, and outweigh the set-up of a grid. */
enum { CHUNK_BYTES = 1 << 19, FEWEST_POINTS = 64, MOST_POINTS = 8192 };

/* The quantities of faces or of wires, and the table's field for each. */
typedef struct shape_output {
    quantity_list quantities;
    size_t *fields;
} shape_output;

typedef struct sampling {
    session *run;
    const plan *planned;
    size_t grain;
    origin_fields on;
    size_t u, v, t, position; /* Fields. */
    shape_output outputs[ON_POINTS];
    uint64_t counted;
} sampling;

/* What went wrong at a point, kept until it is its chunk's turn. */
typedef struct sample_failure {
    iges_error error;         /* With IGES_OK, the point is merely outside the face's loops. */
    const given_point *given; /* NULL on a grid and at random. */
} sample_failure;

typedef struct sample_job {
    chunk rows;
    results results[ON_POINTS];
    iges_uv *at;
    double *u, *v; /* The lines of a grid; u also holds a wire's parameters. */
    bool *inside;
    size_t *picks;
    view *views;
    sample_failure *failures;
    size_t failure_count, failure_capacity;
} sample_job;

/* Part of a batch, which fits in a chunk. */
typedef struct piece {
    const batch *of;
    uint64_t first;
    size_t count;
} piece;

static void prepare_job(const sampling *pass, sample_job *job)
{
    if (job->at)
        return;
    for (size_t i = 0; i < ON_POINTS; i++)
        job->results[i] = results_create(&pass->outputs[i].quantities, pass->grain);
    job->at = allocate(pass->grain, sizeof *job->at);
    job->u = allocate(pass->grain, sizeof *job->u);
    job->v = allocate(pass->grain, sizeof *job->v);
    job->inside = allocate(pass->grain, sizeof *job->inside);
    job->picks = allocate(pass->grain, sizeof *job->picks);
    job->views = allocate(pass->run->rows.field_count, sizeof *job->views);
}

static void release_job(void *memory)
{
    sample_job *job = memory;
    for (size_t i = 0; i < ON_POINTS; i++)
        results_free(&job->results[i]);
    buffer_free(&job->rows.bytes);
    free(job->at);
    free(job->u);
    free(job->v);
    free(job->inside);
    free(job->picks);
    free(job->views);
    free(job->failures);
}

static void note_failure(const sampling *pass, sample_job *job, piece part, const iges_error *error)
{
    job->failures = make_room(job->failures, job->failure_count, &job->failure_capacity,
                              sizeof(sample_failure));
    sample_failure *noted = &job->failures[job->failure_count++];
    noted->error = *error;
    noted->error.de = source_of(pass->run->scene, part.of->kind, part.of->index)->de;
    noted->given =
        pass->planned->given ? &pass->planned->given[part.of->first_given + part.first] : NULL;
}

/* Formats what was evaluated: the points in `picks`, or all `count`. */
static void format_piece(const sampling *pass, sample_job *job, piece part, const size_t *picks,
                         size_t count)
{
    const session *run = pass->run;
    shape_kind kind = part.of->kind;
    const iges_source *source = source_of(run->scene, kind, part.of->index);
    origin on = origin_of(run, source->de, source->instance,
                          kind == ON_FACE ? part.of->index : IGES_NO_INDEX);
    view *views = memset(job->views, 0, run->rows.field_count * sizeof(view));
    origin_set_views(&pass->on, &on, views);
    if (kind == ON_FACE) {
        set_view(views, pass->u, &job->at->u, 2);
        set_view(views, pass->v, &job->at->v, 2);
    } else if (kind == ON_WIRE) {
        set_view(views, pass->t, job->u, 1);
    } else {
        const iges_point_set *set = iges_scene_get_point_set(run->scene, part.of->index);
        set_view(views, pass->position, &set->points[part.first].x, 3);
    }
    for (size_t i = 0; kind != ON_POINTS && i < pass->outputs[kind].quantities.count; i++) {
        const quantity *each = &pass->outputs[kind].quantities.items[i];
        const results *values = &job->results[kind];
        views[pass->outputs[kind].fields[i]] = (view){
            results_get(values, each), values->strides[each->array] / sizeof(double), each->key};
    }
    writer_format(&run->rows, views, picks, count, &job->rows);
}

/*
 * Lays out the longest start of a piece that is a grid of its own, which is whole rows or part of
 * one. Shortens the piece to that, sets the lengths of job->u and job->v, and returns how many
 * points are on the face.
 */
static size_t lay_out_grid(const sampling *pass, sample_job *job, piece *part, size_t lengths[2])
{
    const iges_face *face = iges_scene_get_face(pass->run->scene, part->of->index);
    const size_t *grid = pass->run->asked->grid;
    size_t row = (size_t)(part->first / grid[1]), column = (size_t)(part->first % grid[1]);
    lengths[1] = grid[1] - column < part->count ? grid[1] - column : part->count;
    lengths[0] = lengths[1] == grid[1] ? part->count / grid[1] : 1;
    part->count = lengths[0] * lengths[1];
    for (size_t j = 0; j < lengths[1]; j++)
        job->v[j] = iges_range_step(face->v, column + j, grid[1]);
    for (size_t i = 0; i < lengths[0]; i++) {
        job->u[i] = iges_range_step(face->u, row + i, grid[0]);
        for (size_t j = 0; j < lengths[1]; j++)
            job->at[i * lengths[1] + j] = (iges_uv){job->u[i], job->v[j]};
    }
    if (!face->trimmed)
        return part->count;
    iges_face_contains_grid(face, job->u, lengths[0], job->v, lengths[1], job->inside);
    size_t inside = 0;
    for (size_t i = 0; i < part->count; i++) {
        job->picks[inside] = i;
        inside += job->inside[i];
    }
    return inside;
}

/* Does the start of the piece, and returns how many points that was. */
static size_t sample_grid(const sampling *pass, sample_job *job, piece part)
{
    const iges_face *face = iges_scene_get_face(pass->run->scene, part.of->index);
    size_t lengths[2];
    size_t inside = lay_out_grid(pass, job, &part, lengths);
    iges_surface_request wanted = results_surface_request(&job->results[ON_FACE]);
    iges_error error;
    if (inside == 0)
        return part.count;
    if (iges_surface_eval_grid(face->surface, job->u, lengths[0], job->v, lengths[1], &wanted,
                               &error) == IGES_OK)
        format_piece(pass, job, part, inside < part.count ? job->picks : NULL, inside);
    else
        note_failure(pass, job, part, &error);
    return part.count;
}

static iges_status evaluate_on_face(const sampling *pass, sample_job *job, piece part,
                                    iges_error *error)
{
    const plan *planned = pass->planned;
    iges_status status = IGES_OK;
    if (planned->sampler)
        status = iges_sampler_draw_on_face(planned->sampler, part.of->index, (size_t)part.first,
                                           part.count, job->at, error);
    for (size_t i = 0; planned->given && i < part.count; i++)
        job->at[i] = planned->given[part.of->first_given + part.first + i].at;
    const iges_face *face = iges_scene_get_face(pass->run->scene, part.of->index);
    iges_surface_request wanted = results_surface_request(&job->results[ON_FACE]);
    if (status == IGES_OK)
        status = iges_surface_eval(face->surface, job->at, part.count, &wanted, error);
    for (size_t i = 0; status == IGES_OK && planned->given && face->trimmed && i < part.count;
         i++) {
        if (!iges_face_contains(face, job->at[i].u, job->at[i].v))
            note_failure(pass, job, (piece){part.of, part.first + i}, &(iges_error){IGES_OK});
    }
    return status;
}

static iges_status evaluate_on_wire(const sampling *pass, sample_job *job, piece part,
                                    iges_error *error)
{
    const plan *planned = pass->planned;
    const iges_curve *curve = iges_scene_get_wire(pass->run->scene, part.of->index)->curve;
    iges_range range = iges_curve_get_range(curve);
    iges_status status = IGES_OK;
    if (planned->sampler)
        status = iges_sampler_draw_on_wire(planned->sampler, part.of->index, (size_t)part.first,
                                           part.count, job->u, error);
    for (size_t i = 0; !planned->sampler && i < part.count; i++) {
        size_t step = (size_t)part.first + i;
        job->u[i] = planned->given ? planned->given[part.of->first_given + step].at.u
                                   : iges_range_step(range, step, pass->run->asked->grid[0]);
    }
    iges_curve_request wanted = results_curve_request(&job->results[ON_WIRE]);
    return status == IGES_OK ? iges_curve_eval(curve, job->u, part.count, &wanted, error) : status;
}

/* One given point that is out of range must not cost the others, so a failed batch is halved. */
static void sample_scattered(const sampling *pass, sample_job *job, piece part)
{
    iges_error error;
    iges_status status = IGES_OK;
    if (part.of->kind != ON_POINTS)
        status = (part.of->kind == ON_FACE ? evaluate_on_face : evaluate_on_wire)(pass, job, part,
                                                                                  &error);
    if (status == IGES_OK) {
        format_piece(pass, job, part, NULL, part.count);
    } else if (part.count > 1 && pass->planned->given) {
        size_t half = part.count / 2;
        sample_scattered(pass, job, (piece){part.of, part.first, half});
        sample_scattered(pass, job, (piece){part.of, part.first + half, part.count - half});
    } else {
        note_failure(pass, job, part, &error);
    }
}

static piece next_piece(const plan *planned, uint64_t begin, uint64_t end)
{
    const batch *of = plan_find(planned, begin);
    uint64_t stop = of->start + of->count < end ? of->start + of->count : end;
    return (piece){of, begin - of->start, (size_t)(stop - begin)};
}

static bool is_face_grid(const sampling *pass, piece part)
{
    return part.of->kind == ON_FACE && pass->run->asked->task == TASK_GRID;
}

static void sample_chunk(const void *user, void *memory, uint64_t begin, uint64_t end)
{
    const sampling *pass = user;
    prepare_job(pass, memory);
    while (begin < end) {
        piece part = next_piece(pass->planned, begin, end);
        if (is_face_grid(pass, part))
            part.count = sample_grid(pass, memory, part);
        else
            sample_scattered(pass, memory, part);
        begin += part.count;
    }
}

static void report_failure(const session *run, const sample_failure *noted)
{
    const iges_error *error = &noted->error;
    if (error->status == IGES_OK)
        report_entity(run->asked->file, run->model, error->de, IGES_SEVERITY_WARNING,
                      IGES_CODE("outside-face"),
                      "(%.9g, %.9g) is outside the face's loops; evaluated on its surface",
                      noted->given->at.u, noted->given->at.v);
    else if (run->asked->task == TASK_AT_FILE)
        session_report_row(run, noted->given->row, error->de, error->status, error->message);
    else
        report_error(run->asked->file, run->model, error);
}

static void deliver_chunk(void *user, void *memory)
{
    session *run = ((sampling *)user)->run;
    sample_job *job = memory;
    for (size_t i = 0; i < job->failure_count; i++)
        report_failure(run, &job->failures[i]);
    job->failure_count = 0;
    writer_deliver(&run->rows, &job->rows);
}

/* A first pass over a grid, for a header that must go down a pipe before the rows. */
static void count_chunk(const void *user, void *memory, uint64_t begin, uint64_t end)
{
    const sampling *pass = user;
    sample_job *job = memory;
    prepare_job(pass, job);
    job->rows.row_count = 0;
    while (begin < end) {
        piece part = next_piece(pass->planned, begin, end);
        size_t lengths[2];
        bool trimmed = is_face_grid(pass, part) &&
                       iges_scene_get_face(pass->run->scene, part.of->index)->trimmed;
        job->rows.row_count += trimmed ? lay_out_grid(pass, job, &part, lengths) : part.count;
        begin += part.count;
    }
}

static void add_count(void *user, void *memory)
{
    ((sampling *)user)->counted += ((sample_job *)memory)->rows.row_count;
}

/* Faces and wires share the columns of what both have: the position and the normal. */
static void add_fields(sampling *pass)
{
    table_writer *rows = &pass->run->rows;
    const bool *has = pass->planned->has;
    pass->on = origin_add_de(pass->run);
    pass->u = has[ON_FACE] ? writer_add_field(rows, "u", FIELD_REAL) : NO_FIELD;
    pass->v = has[ON_FACE] ? writer_add_field(rows, "v", FIELD_REAL) : NO_FIELD;
    pass->t = has[ON_WIRE] ? writer_add_field(rows, "t", FIELD_REAL) : NO_FIELD;
    pass->position = writer_add_field(rows, "point", FIELD_POSITION);
    unsigned unmet = pass->run->asked->with;
    for (shape_kind kind = ON_FACE; kind < ON_POINTS; kind++) {
        if (!has[kind])
            continue;
        shape_output *made = &pass->outputs[kind];
        made->quantities =
            quantities_list(kind == ON_FACE, pass->run->asked->order, pass->run->asked->with);
        made->fields = allocate(made->quantities.count, sizeof *made->fields);
        made->fields[0] = pass->position;
        for (size_t i = 1; i < made->quantities.count; i++) {
            const quantity *each = &made->quantities.items[i];
            made->fields[i] =
                writer_add_field(rows, each->key, each->width == 1 ? FIELD_REAL : FIELD_VECTOR);
            unmet &= ~each->with;
        }
    }
    origin_add_rest(pass->run, &pass->on);
    for (; unmet != 0; unmet &= unmet - 1)
        report_entity(pass->run->asked->file, NULL, 0, IGES_SEVERITY_ERROR,
                      iges_status_name(IGES_ERR_KIND),
                      "--with %s applies to nothing that is sampled", with_name(unmet & -unmet));
}

/* Whole rows of a grid, where they fit. */
static size_t choose_grain(const sampling *pass)
{
    const table_writer *rows = &pass->run->rows;
    size_t numbers = 1;
    for (size_t i = 0; i < rows->field_count; i++)
        numbers += field_width(rows->fields[i].kind);
    size_t grain = CHUNK_BYTES / (numbers * sizeof(double));
    grain = grain < FEWEST_POINTS ? FEWEST_POINTS : grain;
    grain = grain > MOST_POINTS ? MOST_POINTS : grain;
    size_t row = pass->run->asked->grid[1];
    return row <= grain ? grain - grain % row : grain;
}

static void write_samples(session *run, const plan *planned)
{
    sampling pass = {.run = run, .planned = planned};
    add_fields(&pass);
    pass.grain = choose_grain(&pass);
    pipeline steps = {.user = &pass,
                      .receiver = &pass,
                      .count = planned->sample_count,
                      .grain = pass.grain,
                      .threads = run->asked->options.threads,
                      .stage = "counting",
                      .job_size = sizeof(sample_job),
                      .work = count_chunk,
                      .deliver = add_count,
                      .release = release_job};
    bool counts_first = writer_needs_count(&run->rows) && !planned->given;
    if (counts_first)
        pipeline_run(&steps);
    session_begin(run, "samples", counts_first ? pass.counted : UNKNOWN_COUNT);
    steps.stage = "sampling";
    steps.work = sample_chunk;
    steps.deliver = deliver_chunk;
    pipeline_run(&steps);
    run->has_results = run->rows.row_count > 0;
    if (!run->has_results && program_status() == STATUS_DONE)
        report_entity(run->asked->file, NULL, 0, IGES_SEVERITY_WARNING, IGES_CODE("grid-misses"),
                      "no point of the grid is on a face; use a finer --grid, or --random");
    writer_end(&run->rows);
    for (size_t i = 0; i < ON_POINTS; i++) {
        free(pass.outputs[i].quantities.items);
        free(pass.outputs[i].fields);
    }
}

void run_samples(session *run)
{
    plan planned = plan_make(run);
    if (planned.sample_count > 0)
        write_samples(run, &planned);
    plan_free(&planned);
}
