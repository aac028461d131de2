/* --rays: in JSON and YAML a record for each ray; in the other formats a row for each hit. */
#include "hit.h"

typedef struct casting {
    session *run;
    const iges_index *index;
    size_t ray, distance; /* Fields. */
    hit_fields where;
} casting;

static bool is_ray(const double *cells)
{
    return is_point(cells) && is_point(cells + 3) &&
           (cells[3] != 0 || cells[4] != 0 || cells[5] != 0);
}

/* `cast` is the ray's position among `hits`. */
static void format_hits(const casting *pass, double row, const iges_hits *hits, size_t cast,
                        emitter *to, chunk *into)
{
    for (size_t i = 0; i < iges_hits_count(hits, cast); i++) {
        const iges_hit *hit = iges_hits_get(hits, cast, i);
        hit_point where = {origin_of(pass->run, hit->de, hit->instance, hit->face), hit->at,
                           hit->point, hit->normal};
        view views[HIT_FIELDS + 2] = {0};
        set_view(views, pass->ray, &row, 0);
        set_view(views, pass->distance, &hit->distance, 0);
        hit_set_views(&pass->where, &where, views);
        if (pass->run->rows.to)
            writer_emit_row(&pass->run->rows, to, views, 0);
        else
            writer_format(&pass->run->rows, views, NULL, 1, into);
    }
}

static void cast_chunk(const void *user, void *into, uint64_t begin, uint64_t end)
{
    const casting *pass = user;
    const session *run = pass->run;
    iges_ray rays[ROWS_A_CHUNK];
    size_t count = 0;
    for (size_t row = begin; row < end; row++) {
        const double *cells = table_row(&run->input, row);
        if (is_ray(cells))
            rays[count++] =
                (iges_ray){{cells[0], cells[1], cells[2]}, {cells[3], cells[4], cells[5]}};
    }
    iges_cast_options wanted = {
        .size = sizeof wanted, .threads = 1, .first_only = run->asked->first_only};
    iges_hits *hits = NULL;
    iges_error error;
    if (count > 0 && iges_index_cast(pass->index, rays, count, &wanted, &hits, &error) != IGES_OK)
        fail("%s: %s", run->asked->file, error.message);
    emitter to = run->rows.fork;
    to.out = &((chunk *)into)->bytes;
    for (size_t row = begin, cast = 0; row < end; row++) {
        bool was_cast = is_ray(table_row(&run->input, row));
        if (run->rows.to) {
            emit_record(&to, NULL, EMIT_INLINE);
            if (was_cast)
                emit_list(&to, "hits", EMIT_INLINE);
            else
                emit_null(&to, "hits");
        }
        if (was_cast)
            format_hits(pass, (double)row, hits, cast++, &to, into);
        while (to.depth > run->rows.fork.depth)
            emit_end(&to);
    }
    iges_hits_free(hits);
}

void run_rays(session *run)
{
    iges_index *index = session_load_index(run);
    if (!index)
        return;
    casting pass = {run, index};
    pass.ray = run->rows.to ? NO_FIELD : writer_add_field(&run->rows, "ray", FIELD_INTEGER);
    pass.distance = writer_add_field(&run->rows, "distance", FIELD_REAL);
    pass.where = hit_add_fields(run, false);
    session_begin(run, "rays", UNKNOWN_COUNT);
    for (size_t row = 0; row < run->input.count; row++) {
        if (is_ray(table_row(&run->input, row)))
            run->has_results = true;
        else
            session_report_row(run, row, 0, IGES_ERR_INVALID,
                               "a ray needs six numbers, none of them undefined or huge, and a "
                               "direction that is not zero");
    }
    query_rows(run, "casting", cast_chunk, &pass);
    writer_end(&run->rows);
    iges_index_free(index);
}
