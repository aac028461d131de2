/* --section: in JSON and YAML a record for each plane; elsewhere a row for each point. */
#include "session.h"

#include "common/progress.h"
#include "common/report.h"

#include <math.h>

/* Planes are cut and written this many at a time, which bounds the memory. */
enum { PLANES_A_BATCH = 64 };

static const field fields[] = {{"section", FIELD_INTEGER},
                               {"curve", FIELD_INTEGER},
                               {"closed", FIELD_FLAG},
                               {"point", FIELD_POSITION}};

/* NULL, reported, on failure. */
static iges_sections *cut(const session *run, const iges_index *index, size_t first, size_t count)
{
    iges_section_options wanted = {.size = sizeof wanted,
                                   .tolerance = run->asked->tolerance,
                                   .with_measures =
                                       run->rows.to || run->rows.format == FORMAT_TABLE};
    iges_sections *cuts = NULL;
    iges_error error;
    if (iges_index_cut(index, run->asked->planes + first, count, &wanted, &cuts, &error) != IGES_OK)
        report_error(run->asked->file, run->model, &error);
    return cuts;
}

static bool has_curves(const iges_sections *cuts, size_t plane_count)
{
    for (size_t i = 0; i < plane_count; i++) {
        if (iges_sections_count(cuts, i) > 0)
            return true;
    }
    return false;
}

/* Most likely the model lies elsewhere, or is in another unit. */
static void warn_of_no_curves(const session *run)
{
    report_entity(run->asked->file, NULL, 0, IGES_SEVERITY_WARNING, IGES_CODE("section-misses"),
                  "no plane cuts the model, with lengths in %s; --measure gives its bounding box",
                  run->rows.unit);
}

static iges_section_measures measures_of(const iges_sections *cuts, size_t index)
{
    iges_section_measures found = {.size = sizeof found};
    iges_sections_get_measures(cuts, index, &found, NULL);
    return found;
}

/* The table ends with a line for each plane. */
static void add_summary(buffer *out, const session *run, size_t section,
                        iges_section_measures found)
{
    const char *unit = run->rows.unit;
    buffer_printf(out, "section %zu, ", section);
    plane_add_name(out, run->asked->planes[section]);
    buffer_printf(out, ": length %.10g %s", found.length, unit);
    if (isnan(found.area))
        buffer_add_text(out, ", open");
    else
        buffer_printf(out, ", area %.10g %s^2", found.area, unit);
    if (isfinite(found.centroid.x))
        buffer_printf(out, ", centroid %.7g, %.7g, %.7g", found.centroid.x, found.centroid.y,
                      found.centroid.z);
    buffer_add_char(out, '\n');
}

static void emit_section(session *run, iges_plane plane, const iges_sections *cuts, size_t index)
{
    emitter *to = &run->to;
    const double numbers[] = {plane.normal.x, plane.normal.y, plane.normal.z, plane.offset};
    emit_record(to, NULL, EMIT_BLOCK);
    emit_reals(to, "plane", numbers, COUNT_OF(numbers));
    iges_section_measures found = measures_of(cuts, index);
    emit_real(to, "length", found.length);
    emit_real(to, "area", found.area);
    emit_vec3(to, "centroid", found.centroid);
    emit_list(to, "curves", EMIT_BLOCK);
    for (size_t i = 0; i < iges_sections_count(cuts, index); i++) {
        const iges_polyline *line = iges_sections_get(cuts, index, i);
        emit_record(to, NULL, EMIT_BLOCK);
        emit_bool(to, "closed", line->closed);
        emit_list(to, "points", EMIT_BLOCK);
        for (size_t j = 0; j < line->count; j++)
            emit_vec3(to, NULL, line->points[j]);
        emit_end(to);
        emit_end(to);
        output_drain(&run->out);
    }
    emit_end(to);
    emit_end(to);
}

static void write_points(session *run, double section, const iges_sections *cuts, size_t index)
{
    chunk rows = {0};
    for (size_t i = 0; i < iges_sections_count(cuts, index); i++) {
        const iges_polyline *line = iges_sections_get(cuts, index, i);
        double curve = (double)i, closed = line->closed;
        const view views[] = {{&section}, {&curve}, {&closed}, {&line->points->x, 3}};
        writer_format(&run->rows, views, NULL, line->count, &rows);
        writer_deliver(&run->rows, &rows);
    }
    buffer_free(&rows.bytes);
}

static void write_sections(session *run, const iges_index *index)
{
    const request *asked = run->asked;
    for (size_t i = 0; i < COUNT_OF(fields); i++)
        writer_add_field(&run->rows, fields[i].name, fields[i].kind);
    session_begin(run, "sections", UNKNOWN_COUNT);
    bool misses = true;
    buffer summary = {0};
    for (size_t first = 0; first < asked->plane_count; first += PLANES_A_BATCH) {
        size_t left = asked->plane_count - first;
        size_t count = left < PLANES_A_BATCH ? left : PLANES_A_BATCH;
        iges_sections *cuts = cut(run, index, first, count);
        if (!cuts)
            break;
        for (size_t i = 0; i < count; i++) {
            if (run->rows.to)
                emit_section(run, asked->planes[first + i], cuts, i);
            else
                write_points(run, (double)(first + i), cuts, i);
            if (run->rows.format == FORMAT_TABLE)
                add_summary(&summary, run, first + i, measures_of(cuts, i));
        }
        run->has_results = true;
        misses = misses && !has_curves(cuts, count);
        iges_sections_free(cuts);
        progress_show(NULL, "cutting", (double)(first + count) / (double)asked->plane_count);
    }
    if (misses && run->has_results)
        warn_of_no_curves(run);
    writer_end(&run->rows);
    if (summary.length > 0)
        buffer_printf(&run->out.pending, "\n%s", buffer_text(&summary));
    buffer_free(&summary);
}

void run_sections(session *run)
{
    iges_index *index = session_load_index(run);
    if (index && run->rows.format == FORMAT_SVG) {
        /* A drawing starts with its extent, so it needs every cut at once. */
        iges_sections *cuts = cut(run, index, 0, run->asked->plane_count);
        if (cuts && !has_curves(cuts, run->asked->plane_count))
            warn_of_no_curves(run);
        if (cuts)
            draw_sections(run, cuts);
        run->has_results = cuts != NULL;
        iges_sections_free(cuts);
    } else if (index) {
        write_sections(run, index);
    }
    iges_index_free(index);
}
