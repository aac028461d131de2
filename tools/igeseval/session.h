/* One run of igeseval, and its tasks. */
#ifndef IGESEVAL_SESSION_H
#define IGESEVAL_SESSION_H

#include "request.h"
#include "table_reader.h"
#include "table_writer.h"

typedef struct session {
    const request *asked;
    const iges_model *model;
    iges_scene *scene; /* Made by the task. */
    size_t *sides;     /* Which of its primitive solid each face is, from 1, or 0; NULL if none. */
    de_list selected;  /* Empty without a selection. */
    input_table input; /* Of --at-file, --rays or --closest. */
    output out;
    emitter to;
    table_writer rows;
    bool has_results; /* If not, a run that fails writes nothing. */
} session;

/* Takes over a scene, which may be NULL. */
void session_set_scene(session *run, iges_scene *scene);

/* Makes the scene that the selection asks for. False, reported, if it holds nothing. */
bool session_load_scene(session *run);

/* The same, and a hierarchy over it, for iges_index_free(). NULL on failure. */
iges_index *session_load_index(session *run);

/* In JSON and YAML, opens the file's object and describes the instances. Then begins the table. */
void session_begin(session *run, const char *key, uint64_t count);

/* An error about a row of the input table. */
void session_report_row(const session *run, size_t row, iges_de de, iges_status status,
                        const char *message);

#define NO_FIELD SIZE_MAX

/* Sets the view of a field, unless it is NO_FIELD. */
static inline void set_view(view *views, size_t index, const double *first, size_t step)
{
    if (index != NO_FIELD)
        views[index] = (view){first, step};
}

void run_samples(session *run);
void run_measures(session *run);
void run_recognition(session *run);
void run_rays(session *run);
void run_closest(session *run);
void run_sections(session *run);

/* `cuts` are those of all the request's planes. */
void draw_sections(session *run, const iges_sections *cuts);

#endif
