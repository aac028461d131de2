/* --closest: a row for each point and a summary; as PLY, the points coloured by their deviation. */
#include "hit.h"

#include "common/progress.h"
#include "common/report.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

/* What is kept of each point, for the summary and the colours. All NaN if it is no point. */
typedef struct deviation {
    double distance, signed_distance, de;
} deviation;

typedef struct summary {
    size_t count;
    double mean, rms, std, min, max, mean_distance, max_distance;
} summary;

typedef struct comparing {
    session *run;
    const iges_index *index;
    deviation *deviations;
    size_t distance, signed_distance; /* Fields. */
    hit_fields where;
} comparing;

static void format_row(const comparing *pass, const deviation *off, const hit_point *where,
                       chunk *into)
{
    view views[HIT_FIELDS + 2] = {0};
    set_view(views, pass->distance, &off->distance, 0);
    set_view(views, pass->signed_distance, &off->signed_distance, 0);
    hit_set_views(&pass->where, where, views);
    writer_format(&pass->run->rows, views, NULL, 1, into);
}

static void compare_chunk(const void *user, void *into, uint64_t begin, uint64_t end)
{
    const comparing *pass = user;
    const session *run = pass->run;
    iges_vec3 points[ROWS_A_CHUNK];
    iges_closest found[ROWS_A_CHUNK] = {0};
    size_t count = 0;
    for (size_t row = begin; row < end; row++) {
        const double *cells = table_row(&run->input, row);
        if (is_point(cells))
            points[count++] = (iges_vec3){cells[0], cells[1], cells[2]};
    }
    iges_closest_options wanted = {.size = sizeof wanted, .threads = 1};
    iges_error error;
    if (count > 0 &&
        iges_index_closest(pass->index, points, count, &wanted, found, &error) != IGES_OK)
        fail("%s: %s", run->asked->file, error.message);
    const iges_closest *next = found;
    for (size_t row = begin; row < end; row++) {
        deviation off = {NAN, NAN, NAN};
        hit_point where = {{NAN, NAN, NAN}, {NAN, NAN}, {NAN, NAN, NAN}, {NAN, NAN, NAN}};
        if (is_point(table_row(&run->input, row))) {
            off = (deviation){next->distance, next->signed_distance, next->de};
            where = (hit_point){origin_of(run, next->de, next->instance, next->face), next->at,
                                next->point, next->normal};
            next++;
        }
        pass->deviations[row] = off;
        if (run->rows.format != FORMAT_PLY)
            format_row(pass, &off, &where, into);
    }
}

/* A curve has no sides. */
static double signed_or_plain(const deviation *off)
{
    return isnan(off->signed_distance) ? off->distance : off->signed_distance;
}

static summary summarize(const deviation *deviations, size_t count)
{
    summary sum = {.min = NAN, .max = NAN, .max_distance = NAN};
    for (size_t i = 0; i < count; i++) {
        double value = signed_or_plain(&deviations[i]);
        if (isnan(value))
            continue;
        sum.count++;
        sum.mean += value;
        sum.mean_distance += fabs(value);
        sum.min = fmin(sum.min, value);
        sum.max = fmax(sum.max, value);
    }
    double share = sum.count > 0 ? (double)sum.count : NAN;
    sum.mean /= share;
    sum.mean_distance /= share;
    sum.max_distance = fmax(fabs(sum.min), fabs(sum.max));
    /* About the mean, in a second pass, so that a large offset does not swamp the spread. */
    for (size_t i = 0; i < count; i++) {
        double from_mean = signed_or_plain(&deviations[i]) - sum.mean;
        sum.std += isnan(from_mean) ? 0 : from_mean * from_mean;
    }
    sum.std = sqrt(sum.std / share);
    sum.rms = hypot(sum.mean, sum.std);
    return sum;
}

static void write_summary(session *run, const summary *sum)
{
    emitter *to = run->rows.to;
    if (to) {
        emit_record(to, "summary", EMIT_BLOCK);
        emit_integer(to, "count", (int64_t)sum->count);
        emit_real(to, "mean", sum->mean);
        emit_real(to, "rms", sum->rms);
        emit_real(to, "std", sum->std);
        emit_real(to, "min", sum->min);
        emit_real(to, "max", sum->max);
        emit_real(to, "mean_distance", sum->mean_distance);
        emit_real(to, "max_distance", sum->max_distance);
        emit_end(to);
        return;
    }
    buffer line = {0};
    buffer_printf(&line, "%zu point%s, deviation in %s: mean %.6g, RMS %.6g, min %.6g, max %.6g\n",
                  sum->count, sum->count == 1 ? "" : "s", run->rows.unit, sum->mean, sum->rms,
                  sum->min, sum->max);
    progress_clear();
    if (run->rows.format == FORMAT_TABLE)
        buffer_printf(&run->out.pending, "\n%s", buffer_text(&line));
    else if (!run->asked->options.quiet && sum->count > 0)
        fputs(buffer_text(&line), stderr);
    buffer_free(&line);
}

/* From blue inside, through near white on the surface, to red outside. */
static void paint(double fraction, double color[3])
{
    static const double blue[] = {30, 70, 220}, white[] = {235, 235, 235}, red[] = {220, 30, 30};
    const double *end = fraction < 0 ? blue : red;
    double share = fmin(fabs(fraction), 1);
    for (size_t i = 0; i < 3; i++)
        color[i] = round(white[i] + share * (end[i] - white[i]));
}

/* The scale is known only when every point has been compared. */
static void write_painted(const comparing *pass, const summary *sum)
{
    session *run = pass->run;
    table_writer *rows = &run->rows;
    static const field fields[] = {{"point", FIELD_POSITION},
                                   {"color", FIELD_COLOR},
                                   {"distance", FIELD_REAL},
                                   {"signed", FIELD_REAL},
                                   {"de", FIELD_INTEGER}};
    for (size_t i = 0; i < COUNT_OF(fields); i++)
        writer_add_field(rows, fields[i].name, fields[i].kind);
    double limit = run->asked->color_limit > 0 ? run->asked->color_limit : sum->max_distance;
    chunk row = {0};
    session_begin(run, NULL, sum->count);
    for (size_t i = 0; i < run->input.count; i++) {
        const deviation *off = &pass->deviations[i];
        if (isnan(signed_or_plain(off)))
            continue;
        double color[3];
        paint(limit > 0 ? signed_or_plain(off) / limit : 0, color);
        const view views[] = {{table_row(&run->input, i)},
                              {color},
                              {&off->distance},
                              {&off->signed_distance},
                              {&off->de}};
        writer_format(rows, views, NULL, 1, &row);
        writer_deliver(rows, &row);
    }
    buffer_free(&row.bytes);
}

/* A scene that cannot answer says so for any point, before anything is written. */
static bool can_answer(const session *run, const iges_index *index)
{
    iges_closest found;
    iges_error error;
    if (iges_index_closest(index, &(iges_vec3){0}, 1, NULL, &found, &error) == IGES_OK)
        return true;
    report_error(run->asked->file, run->model, &error);
    return false;
}

static void write_closest(session *run, const iges_index *index)
{
    comparing pass = {run, index, allocate(run->input.count, sizeof(deviation))};
    if (run->rows.format != FORMAT_PLY) {
        pass.distance = writer_add_field(&run->rows, "distance", FIELD_REAL);
        pass.signed_distance = writer_add_field(&run->rows, "signed", FIELD_REAL);
        pass.where = hit_add_fields(run, iges_scene_count_faces(run->scene) == 0);
        session_begin(run, "closest", run->input.count);
    }
    for (size_t row = 0; row < run->input.count; row++) {
        if (!is_point(table_row(&run->input, row)))
            session_report_row(run, row, 0, IGES_ERR_INVALID,
                               "a point needs three numbers, none of them undefined or huge");
    }
    query_rows(run, "comparing", compare_chunk, &pass);
    summary sum = summarize(pass.deviations, run->input.count);
    if (run->rows.format == FORMAT_PLY)
        write_painted(&pass, &sum);
    writer_end(&run->rows);
    write_summary(run, &sum);
    run->has_results = sum.count > 0;
    free(pass.deviations);
}

void run_closest(session *run)
{
    iges_index *index = session_load_index(run);
    if (index && can_answer(run, index))
        write_closest(run, index);
    iges_index_free(index);
}
