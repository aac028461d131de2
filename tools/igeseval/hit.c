#include "hit.h"

#include "common/bounds.h"
#include "common/pipeline.h"

#include <math.h>

hit_fields hit_add_fields(session *run, bool on_curves)
{
    hit_fields fields = {origin_add_de(run)};
    fields.u = on_curves ? NO_FIELD : writer_add_field(&run->rows, "u", FIELD_REAL);
    fields.v = on_curves ? NO_FIELD : writer_add_field(&run->rows, "v", FIELD_REAL);
    fields.t = on_curves ? writer_add_field(&run->rows, "t", FIELD_REAL) : NO_FIELD;
    fields.point = writer_add_field(&run->rows, "point", FIELD_POSITION);
    fields.normal = writer_add_field(&run->rows, "normal", FIELD_VECTOR);
    origin_add_rest(run, &fields.on);
    return fields;
}

void hit_set_views(const hit_fields *fields, const hit_point *where, view *views)
{
    origin_set_views(&fields->on, &where->on, views);
    set_view(views, fields->u, &where->at.u, 0);
    set_view(views, fields->v, &where->at.v, 0);
    set_view(views, fields->t, &where->at.u, 0);
    set_view(views, fields->point, &where->point.x, 0);
    set_view(views, fields->normal, &where->normal.x, 0);
}

bool is_point(const double *cells)
{
    return fabs(cells[0]) <= MAX_COORDINATE && fabs(cells[1]) <= MAX_COORDINATE &&
           fabs(cells[2]) <= MAX_COORDINATE;
}

static void release_chunk(void *job)
{
    buffer_free(&((chunk *)job)->bytes);
}

void query_rows(session *run, const char *stage, query_fn *answer, const void *user)
{
    pipeline_run(&(pipeline){.user = user,
                             .receiver = &run->rows,
                             .count = run->input.count,
                             .grain = ROWS_A_CHUNK,
                             .threads = run->asked->options.threads,
                             .stage = stage,
                             .job_size = sizeof(chunk),
                             .work = answer,
                             .deliver = writer_deliver,
                             .release = release_chunk});
}
