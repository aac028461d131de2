/* --measure: a row for each face, wire or selected entity; then the total, shells and bodies. */
#include "bodies.h"
#include "origin.h"

#include "common/quantities.h"
#include "common/report.h"

#include <math.h>

enum { MOST_FIELDS = ORIGIN_FIELDS + 6, OPENINGS_SHOWN = 3, FACES_SHOWN = 24 };

typedef struct measuring {
    session *run;
    const iges_survey *survey;
    origin_fields on;
    size_t length, area, volume, centroid, box, mass; /* Fields. */
    chunk rows;
} measuring;

/* `source` is NULL for the total; `face` is IGES_NO_INDEX unless the row is of one face. */
static void write_row(measuring *pass, const iges_source *source, size_t face,
                      const iges_measures *found)
{
    view views[MOST_FIELDS] = {0};
    origin of =
        source ? origin_of(pass->run, source->de, source->instance, face) : (origin){NAN, NAN, NAN};
    double box[BOX_NUMBERS];
    box_numbers(found->box, box);
    origin_set_views(&pass->on, &of, views);
    set_view(views, pass->length, found->wire_count > 0 ? &found->length : NULL, 0);
    set_view(views, pass->area, found->face_count > 0 ? &found->area : NULL, 0);
    set_view(views, pass->volume, &found->volume, 0);
    set_view(views, pass->centroid, &found->centroid.x, 0);
    set_view(views, pass->box, box, 0);
    double mass = pass->run->asked->density * found->volume;
    set_view(views, pass->mass, &mass, 0);
    writer_format(&pass->run->rows, views, NULL, 1, &pass->rows);
    writer_deliver(&pass->run->rows, &pass->rows);
}

static void write_selected(measuring *pass)
{
    const session *run = pass->run;
    for (size_t i = 0; i < run->selected.count; i++) {
        iges_source source = {.de = run->selected.items[i]};
        iges_measures found = {.size = sizeof found};
        if (iges_survey_get_root(pass->survey, source.de, &found, NULL) == IGES_OK)
            write_row(pass, &source, IGES_NO_INDEX, &found);
        else if (!options_need_bodies(&run->asked->options)) /* Those leave entities out. */
            report_entity(run->asked->file, run->model, source.de, IGES_SEVERITY_ERROR,
                          IGES_CODE("not-measured"), "nothing of it could be measured");
    }
}

/* What the survey left out is among its diagnostics. */
static void write_shown(measuring *pass)
{
    const iges_scene *scene = pass->run->scene;
    size_t face_count = iges_scene_count_faces(scene);
    iges_measures found = {.size = sizeof found};
    for (size_t i = 0; i < face_count; i++) {
        if (iges_survey_get_face(pass->survey, i, &found, NULL) == IGES_OK)
            write_row(pass, iges_scene_get_face_source(scene, i), i, &found);
    }
    for (size_t i = 0; face_count == 0 && i < iges_scene_count_wires(scene); i++) {
        if (iges_survey_get_wire(pass->survey, i, &found, NULL) == IGES_OK)
            write_row(pass, &iges_scene_get_wire(scene, i)->source, IGES_NO_INDEX, &found);
    }
}

static void emit_total(const measuring *pass, const iges_measures *total)
{
    emitter *to = pass->run->rows.to;
    emit_record(to, "total", EMIT_BLOCK);
    emit_bulk(to, total);
    emit_integer(to, "curves", (int64_t)total->wire_count);
    emit_real(to, "length", total->length);
    emit_integer(to, "solids", (int64_t)total->solid_count);
    emit_integer(to, "open_bodies", (int64_t)total->open_body_count);
    iges_inertia inertia = inertia_of(pass->run, pass->survey, IGES_NO_INDEX);
    emit_inertia(pass->run, &inertia);
    emit_end(to);
    emit_list(to, "bodies", EMIT_BLOCK);
    emit_bodies(pass->run, pass->survey);
    emit_end(to);
    emit_list(to, "shells", EMIT_BLOCK);
    for (size_t i = 0; i < iges_survey_count_shells(pass->survey); i++) {
        const iges_shell *shell = iges_survey_get_shell(pass->survey, i);
        const iges_source *first = iges_scene_get_face_source(pass->run->scene, shell->first_face);
        emit_record(to, NULL, EMIT_INLINE);
        emit_integer(to, "de", first->de);
        if (pass->on.instance != NO_FIELD)
            emit_integer(to, "instance", (int64_t)first->instance);
        emit_bool(to, "closed", isfinite(shell->measures->volume));
        emit_bulk(to, shell->measures);
        emit_vec3(to, "opening", shell->opening);
        emit_end(to);
        output_drain(&pass->run->out);
    }
    emit_end(to);
}

/* The first few open shells; JSON and YAML have them all. */
static void add_openings(const measuring *pass)
{
    for (size_t i = 0, shown = 0; i < iges_survey_count_shells(pass->survey); i++) {
        const iges_shell *shell = iges_survey_get_shell(pass->survey, i);
        size_t edges = shell->measures->open_edge_count;
        if (edges == 0 || shown++ >= OPENINGS_SHOWN)
            continue;
        buffer_printf(
            &pass->run->out.pending,
            "open      the shell of D%d, along %zu edge%s; the longest at %.7g, %.7g, %.7g\n",
            (int)iges_scene_get_face_source(pass->run->scene, shell->first_face)->de, edges,
            edges == 1 ? "" : "s", shell->opening.x, shell->opening.y, shell->opening.z);
    }
}

static void add_volume(const measuring *pass, const iges_measures *total)
{
    buffer *out = &pass->run->out.pending;
    buffer_printf(out, "volume    %.10g %s^3", total->volume, pass->run->rows.unit);
    if (total->open_body_count > 0)
        buffer_printf(out, ", of %zu of %zu bodies", total->solid_count,
                      total->solid_count + total->open_body_count);
    iges_inertia inertia = inertia_of(pass->run, pass->survey, IGES_NO_INDEX);
    if (pass->run->asked->density > 0)
        buffer_printf(out, "\nmass      %.10g", inertia.mass);
    buffer_printf(out, "\ninertia   %.7g, %.7g, %.7g about the principal axes%s\n",
                  inertia.principal[0], inertia.principal[1], inertia.principal[2],
                  pass->run->asked->density > 0 ? "" : ", at density 1");
}

static void add_total(const measuring *pass, const iges_measures *total)
{
    buffer *out = &pass->run->out.pending;
    const char *unit = pass->run->rows.unit;
    buffer_add_char(out, '\n');
    if (total->wire_count > 0)
        buffer_printf(out, "curves    %zu\nlength    %.10g %s\n", total->wire_count, total->length,
                      unit);
    if (total->face_count > 0) {
        buffer_printf(out, "faces     %zu\nbodies    %zu closed, %zu open\n", total->face_count,
                      total->solid_count, total->open_body_count);
        add_openings(pass);
        buffer_printf(out, "area      %.10g %s^2\n", total->area, unit);
    }
    if (isfinite(total->volume))
        add_volume(pass, total);
    iges_vec3 low = total->box.min, high = total->box.max, middle = total->centroid;
    if (isfinite(middle.x))
        buffer_printf(out, "centroid  %.7g, %.7g, %.7g\n", middle.x, middle.y, middle.z);
    if (low.x <= high.x)
        buffer_printf(out, "box       %.7g, %.7g, %.7g to %.7g, %.7g, %.7g\n", low.x, low.y, low.z,
                      high.x, high.y, high.z);
}

static void write_measures(session *run, const iges_survey *survey, const iges_measures *total)
{
    table_writer *rows = &run->rows;
    bool for_reading = rows->format == FORMAT_TABLE;
    measuring pass = {run, survey, origin_add_de(run)};
    pass.length = writer_add_field(rows, "length", FIELD_REAL);
    pass.area = writer_add_field(rows, "area", FIELD_REAL);
    pass.volume = writer_add_field(rows, "volume", FIELD_REAL);
    pass.centroid = writer_add_field(rows, "centroid", FIELD_VECTOR);
    pass.box = for_reading ? NO_FIELD : writer_add_field(rows, "box", FIELD_BOX);
    origin_add_rest(run, &pass.on);
    pass.mass = run->asked->density > 0 ? writer_add_field(rows, "mass", FIELD_REAL) : NO_FIELD;
    if (for_reading && total->face_count > 0) {
        report_finish();
        add_bill(run, survey);
        buffer_add_char(&run->out.pending, '\n');
    }
    if (for_reading && run->selected.count == 0 && total->face_count > FACES_SHOWN &&
        !run->asked->options.verbose) {
        buffer_add_text(&run->out.pending,
                        "--verbose lists each face, and so do the other formats.\n");
    } else {
        session_begin(run, "measures", UNKNOWN_COUNT);
        (run->selected.count > 0 ? write_selected : write_shown)(&pass);
    }
    run->has_results = rows->row_count > 0 || total->box.min.x <= total->box.max.x;
    if (!rows->to && !for_reading)
        write_row(&pass, NULL, IGES_NO_INDEX, total);
    writer_end(rows);
    if (rows->to)
        emit_total(&pass, total);
    else if (for_reading)
        add_total(&pass, total);
    buffer_free(&pass.rows.bytes);
}

void run_measures(session *run)
{
    if (!session_load_scene(run))
        return;
    bool only_bodies = run->asked->task == TASK_BODIES;
    iges_survey_options wanted = {.size = sizeof wanted,
                                  .with_inertia = only_bodies || run->rows.to ||
                                                  run->rows.format == FORMAT_TABLE};
    iges_survey *survey = NULL;
    iges_measures total = {.size = sizeof total};
    iges_error error;
    if (iges_survey_create(run->scene, &wanted, &survey, &error) == IGES_OK)
        report_all(run->asked->file, iges_survey_get_diagnostics(survey));
    if (!survey || iges_survey_get_total(survey, &total, &error) != IGES_OK)
        report_error(run->asked->file, run->model, &error);
    else if (only_bodies)
        write_bodies(run, survey);
    else
        write_measures(run, survey, &total);
    iges_survey_free(survey);
}
