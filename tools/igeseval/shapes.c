/* --recognize: a row for each face, with its shape; then the holes. */
#include "origin.h"

#include "common/report.h"

#include <igeskit/recognize.h>
#include <math.h>

static const field fields[] = {{"shape", FIELD_TEXT},    {"deviation", FIELD_REAL},
                               {"origin", FIELD_VECTOR}, {"axis", FIELD_VECTOR},
                               {"radius", FIELD_REAL},   {"minor_radius", FIELD_REAL},
                               {"angle", FIELD_REAL}};

/* A value that does not apply to the shape has no key. */
static view view_if_finite(const double *first)
{
    return (view){isfinite(*first) ? first : NULL};
}

static void write_shapes(session *run, const iges_recognition *found)
{
    origin_fields on = origin_add_de(run);
    for (size_t i = 0; i < COUNT_OF(fields); i++)
        writer_add_field(&run->rows, fields[i].name, fields[i].kind);
    origin_add_rest(run, &on);
    writer_make_room(&run->rows, iges_shape_kind_name(IGES_SHAPE_CYLINDER));
    session_begin(run, "shapes", iges_scene_count_faces(run->scene));
    chunk rows = {0};
    iges_face_shape shape = {.size = sizeof shape};
    for (size_t i = 0; iges_recognition_get_shape(found, i, &shape, NULL) == IGES_OK; i++) {
        const iges_source *source = iges_scene_get_face_source(run->scene, i);
        origin of = origin_of(run, source->de, source->instance, i);
        view views[ORIGIN_FIELDS + COUNT_OF(fields)] = {{0},
                                                        {.text = iges_shape_kind_name(shape.kind)},
                                                        {&shape.deviation},
                                                        view_if_finite(&shape.origin.x),
                                                        view_if_finite(&shape.axis.x),
                                                        view_if_finite(&shape.radius),
                                                        view_if_finite(&shape.minor_radius),
                                                        view_if_finite(&shape.angle)};
        origin_set_views(&on, &of, views);
        writer_format(&run->rows, views, NULL, 1, &rows);
        writer_deliver(&run->rows, &rows);
    }
    buffer_free(&rows.bytes);
    writer_end(&run->rows);
}

static const iges_source *hole_source(const session *run, const iges_recognition *found,
                                      size_t hole, size_t index)
{
    return &iges_scene_get_face(run->scene, iges_recognition_get_hole_face(found, hole, index))
                ->source;
}

static void emit_holes(session *run, const iges_recognition *found)
{
    emitter *to = &run->to;
    emit_list(to, "holes", EMIT_BLOCK);
    iges_hole hole = {.size = sizeof hole};
    for (size_t i = 0; iges_recognition_get_hole(found, i, &hole, NULL) == IGES_OK; i++) {
        emit_record(to, NULL, EMIT_INLINE);
        emit_vec3(to, "origin", hole.origin);
        emit_vec3(to, "axis", hole.axis);
        emit_real(to, "radius", hole.radius);
        emit_real(to, "depth", hole.depth);
        emit_bool(to, "through", hole.through);
        emit_list(to, "faces", EMIT_INLINE);
        for (size_t j = 0; j < hole.face_count; j++)
            emit_integer(to, NULL, hole_source(run, found, i, j)->de);
        emit_end(to);
        if (iges_scene_count_instances(run->scene) > 1)
            emit_integer(to, "instance", (int64_t)hole_source(run, found, i, 0)->instance);
        emit_end(to);
        output_drain(&run->out);
    }
    emit_end(to);
}

/* To the table's seven digits of `size`, so that a rounding error shows as 0. */
static iges_vec3 without_noise(iges_vec3 a, double size)
{
    double least = 1e-7 * size;
    return (iges_vec3){fabs(a.x) < least ? 0 : a.x, fabs(a.y) < least ? 0 : a.y,
                       fabs(a.z) < least ? 0 : a.z};
}

static void add_holes(session *run, const iges_recognition *found)
{
    buffer *out = &run->out.pending;
    size_t count = iges_recognition_count_holes(found);
    buffer_printf(out, "\n%zu hole%s\n", count, count == 1 ? "" : "s");
    iges_hole hole = {.size = sizeof hole};
    for (size_t i = 0; iges_recognition_get_hole(found, i, &hole, NULL) == IGES_OK; i++) {
        iges_vec3 at = without_noise(hole.origin, hole.radius), way = without_noise(hole.axis, 1);
        buffer_printf(out,
                      "%-7s radius %.7g, depth %.7g, at %.7g, %.7g, %.7g along %.4g, %.4g, %.4g:",
                      hole.through ? "through" : "blind", hole.radius, hole.depth, at.x, at.y, at.z,
                      way.x, way.y, way.z);
        for (size_t j = 0; j < hole.face_count; j++)
            buffer_printf(out, " D%d", (int)hole_source(run, found, i, j)->de);
        buffer_add_char(out, '\n');
        output_drain(&run->out);
    }
}

void run_recognition(session *run)
{
    if (!session_load_scene(run))
        return;
    iges_recognition_options wanted = {.size = sizeof wanted, .tolerance = run->asked->tolerance};
    iges_recognition *found;
    iges_error error;
    if (iges_recognition_create(run->scene, &wanted, &found, &error) != IGES_OK) {
        report_error(run->asked->file, run->model, &error);
        return;
    }
    report_all(run->asked->file, iges_recognition_get_diagnostics(found));
    write_shapes(run, found);
    if (run->rows.to)
        emit_holes(run, found);
    else if (run->rows.format == FORMAT_TABLE)
        add_holes(run, found);
    run->has_results = true;
    iges_recognition_free(found);
}
