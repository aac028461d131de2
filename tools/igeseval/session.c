#include "session.h"

#include "common/load.h"
#include "common/report.h"

#include <stdlib.h>
#include <string.h>

static bool has_wires_or_points(const iges_scene *scene)
{
    return iges_scene_count_wires(scene) + iges_scene_count_point_sets(scene) > 0;
}

static bool needs_faces(task chosen)
{
    return chosen == TASK_BODIES || chosen == TASK_RECOGNIZE || chosen == TASK_RAYS;
}

/* Whether the scene has anything that the task can work on. */
static bool has_geometry_for_task(const session *run)
{
    return iges_scene_count_faces(run->scene) > 0 ||
           (!needs_faces(run->asked->task) && has_wires_or_points(run->scene));
}

void session_set_scene(session *run, iges_scene *scene)
{
    run->scene = scene;
    size_t count = scene ? iges_scene_count_faces(scene) : 0;
    for (size_t i = 0; i < count; i++) {
        const iges_source *source = iges_scene_get_face_source(scene, i);
        if (entity_info(run->model, source->de).entity_class != IGES_CLASS_SOLID)
            continue;
        if (!run->sides)
            run->sides = allocate(count, sizeof *run->sides);
        /* A solid comes once in each instance, with its faces in a row. */
        const iges_source *before = i > 0 ? iges_scene_get_face_source(scene, i - 1) : NULL;
        bool goes_on = before && before->de == source->de && before->instance == source->instance;
        run->sides[i] = goes_on ? run->sides[i - 1] + 1 : 1;
    }
}

bool session_load_scene(session *run)
{
    const request *asked = run->asked;
    bool selects = options_name_entities(&asked->options);
    if (selects)
        run->selected =
            load_selection(&asked->options, run->model, asked->file, IGES_SELECT_SHAPES);
    session_set_scene(run, load_scene_of(&asked->options, run->model, asked->file,
                                         selects ? &run->selected : NULL));
    if (!run->scene)
        return false;
    /* A Boolean tree that could not be evaluated has no faces, but answers rays. */
    const iges_diagnostics *found = iges_scene_get_diagnostics(run->scene);
    for (size_t i = 0; i < iges_diagnostics_count(found) && asked->task == TASK_RAYS; i++)
        if (strcmp(iges_diagnostics_get(found, i)->code, "boolean-failed") == 0)
            return true;
    if (!has_geometry_for_task(run) && program_status() == STATUS_DONE)
        report_entity(asked->file, NULL, 0, IGES_SEVERITY_ERROR, IGES_CODE("nothing-to-evaluate"),
                      "found no %s to work on",
                      needs_faces(asked->task) ? "face" : "face, curve or point");
    return has_geometry_for_task(run);
}

iges_index *session_load_index(session *run)
{
    if (!session_load_scene(run))
        return NULL;
    const char *file = run->asked->file;
    if (run->selected.count > 0 && iges_scene_count_faces(run->scene) > 0 &&
        has_wires_or_points(run->scene))
        report_entity(file, NULL, 0, IGES_SEVERITY_WARNING, IGES_CODE("not-searched"),
                      "only the faces of the selection count, not its curves or points");
    iges_index *index = NULL;
    iges_error error;
    if (iges_index_create(run->scene, NULL, &index, &error) == IGES_OK)
        report_all(file, iges_index_get_diagnostics(index));
    else
        report_error(file, run->model, &error);
    return index;
}

static void emit_instances(session *run)
{
    emitter *to = &run->to;
    emit_list(to, "instances", EMIT_BLOCK);
    for (size_t i = 1; i < iges_scene_count_instances(run->scene); i++) {
        const iges_instance *each = iges_scene_get_instance(run->scene, i);
        emit_record(to, NULL, EMIT_INLINE);
        emit_integer(to, "instance", (int64_t)i);
        emit_integer(to, "de", each->de);
        emit_integer(to, "element", (int64_t)each->element);
        emit_integer(to, "parent", (int64_t)each->parent);
        emit_list(to, "transform", EMIT_INLINE);
        for (size_t row = 0; row < COUNT_OF(each->transform.m); row++)
            emit_reals(to, NULL, each->transform.m[row], COUNT_OF(each->transform.m[row]));
        emit_end(to);
        emit_end(to);
        output_drain(&run->out);
    }
    emit_end(to);
}

void session_begin(session *run, const char *key, uint64_t count)
{
    report_finish();
    if (run->rows.to) {
        emit_record(&run->to, NULL, EMIT_BLOCK);
        emit_text(&run->to, "file", run->asked->file);
        emit_text(&run->to, "unit", run->rows.unit);
        if (iges_scene_count_instances(run->scene) > 1)
            emit_instances(run);
    }
    writer_begin(&run->rows, key, count);
}

void session_report_row(const session *run, size_t row, iges_de de, iges_status status,
                        const char *message)
{
    buffer text = {0};
    if (!run->input.lines)
        buffer_printf(&text, "row %zu: ", row + 1);
    buffer_add_text(&text, message);
    report(run->asked->table_file,
           &(iges_diagnostic){.severity = IGES_SEVERITY_ERROR,
                              .de = de,
                              .type = entity_info(run->model, de).type,
                              .line = run->input.lines ? run->input.lines[row] : 0,
                              .code = iges_status_name(status),
                              .message = buffer_text(&text)});
    buffer_free(&text);
}
