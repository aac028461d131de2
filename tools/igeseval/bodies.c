#include "bodies.h"

#include "common/quantities.h"
#include "common/report.h"
#include "common/text.h"

#include <igeskit/assembly.h>
#include <math.h>
#include <stdlib.h>

/* Bodies count as equal if their measures agree this well, as copies printed to 7 digits do. */
static const double SAME_SHAPE = 1e-5;

enum { LISTED_BODIES = 4, TENSOR_ENTRIES = 6 };

typedef struct body_row {
    iges_body body;
    iges_measures measures;
    iges_inertia inertia;
} body_row;

void emit_bulk(emitter *to, const iges_measures *found)
{
    double box[BOX_NUMBERS];
    box_numbers(found->box, box);
    emit_integer(to, "faces", (int64_t)found->face_count);
    emit_real(to, "area", found->area);
    emit_real(to, "volume", found->volume);
    emit_vec3(to, "centroid", found->centroid);
    emit_reals(to, "box", box, BOX_NUMBERS);
    emit_integer(to, "open_edges", (int64_t)found->open_edge_count);
}

void emit_inertia(const session *run, const iges_inertia *inertia)
{
    emitter *to = run->rows.to;
    if (run->asked->density > 0)
        emit_real(to, "mass", inertia->mass);
    emit_reals(to, "inertia", inertia->tensor, TENSOR_ENTRIES);
    emit_reals(to, "principal_moments", inertia->principal, 3);
    if (isnan(inertia->mass)) {
        emit_null(to, "principal_axes");
        return;
    }
    emit_list(to, "principal_axes", EMIT_INLINE);
    for (size_t i = 0; i < 3; i++)
        emit_vec3(to, NULL, inertia->axes[i]);
    emit_end(to);
}

iges_inertia inertia_of(const session *run, const iges_survey *survey, size_t body)
{
    double density = run->asked->density > 0 ? run->asked->density : 1;
    iges_inertia found = {.size = sizeof found};
    iges_error error;
    if ((body == IGES_NO_INDEX
             ? iges_survey_get_total_inertia(survey, density, &found, &error)
             : iges_survey_get_inertia(survey, body, density, &found, &error)) != IGES_OK)
        fail("%s: %s", run->asked->file, error.message);
    return found;
}

static size_t count_bodies(const iges_survey *survey)
{
    return iges_topology_count_bodies(iges_survey_get_topology(survey));
}

/* False for a body that the survey left out, which is among its diagnostics. */
static bool get_row(const session *run, const iges_survey *survey, size_t index, body_row *row)
{
    *row = (body_row){{.size = sizeof row->body}, {.size = sizeof row->measures}};
    if (iges_topology_get_body(iges_survey_get_topology(survey), index, &row->body, NULL) !=
            IGES_OK ||
        iges_survey_get_body(survey, index, &row->measures, NULL) != IGES_OK)
        return false;
    row->inertia = inertia_of(run, survey, index);
    return true;
}

/* The names from the top of the assembly down, for free(). */
static const char **path_of(const session *run, const iges_body *body, size_t *count)
{
    *count = iges_scene_list_path(run->scene, body->occurrence, NULL, 0);
    const char **names = allocate(*count + 1, sizeof *names);
    iges_scene_list_path(run->scene, body->occurrence, names, *count);
    /* Loose faces may share a name that no group or solid gives them. */
    if (body->source.name && (*count == 0 || strcmp(names[*count - 1], body->source.name) != 0))
        names[(*count)++] = body->source.name;
    return names;
}

void emit_bodies(session *run, const iges_survey *survey)
{
    emitter *to = run->rows.to;
    body_row row;
    for (size_t i = 0, depth; i < count_bodies(survey); i++) {
        if (!get_row(run, survey, i, &row))
            continue;
        emit_record(to, NULL, EMIT_INLINE);
        emit_integer(to, "body", (int64_t)row.body.number);
        emit_text(to, "name", row.body.source.name);
        const char **path = path_of(run, &row.body, &depth);
        emit_list(to, "path", EMIT_INLINE);
        for (size_t j = 0; j < depth; j++)
            emit_text(to, NULL, path[j]);
        emit_end(to);
        free(path);
        emit_bool(to, "closed", row.body.closed);
        emit_bulk(to, &row.measures);
        emit_real(to, "max_gap", row.body.max_gap);
        emit_inertia(run, &row.inertia);
        emit_nonzero(to, "de", row.body.source.de);
        emit_integer(to, "instance", (int64_t)row.body.source.instance);
        emit_end(to);
        output_drain(&run->out);
    }
}

static const char *join_path(const session *run, const iges_body *body, buffer *text)
{
    size_t depth;
    const char **path = path_of(run, body, &depth);
    text->length = 0;
    for (size_t i = 0; i < depth; i++)
        buffer_printf(text, "%s%s", i > 0 ? "/" : "", path[i]);
    free(path);
    return buffer_text(text);
}

/* As CSV or NPY. */
static void write_rows(session *run, const iges_survey *survey)
{
    static const field fields[] = {{"body", FIELD_INTEGER},  {"name", FIELD_TEXT},
                                   {"path", FIELD_TEXT},     {"closed", FIELD_FLAG},
                                   {"faces", FIELD_INTEGER}, {"area", FIELD_REAL},
                                   {"volume", FIELD_REAL},   {"centroid", FIELD_VECTOR},
                                   {"Ixx", FIELD_REAL},      {"Iyy", FIELD_REAL},
                                   {"Izz", FIELD_REAL},      {"Ixy", FIELD_REAL},
                                   {"Ixz", FIELD_REAL},      {"Iyz", FIELD_REAL},
                                   {"box", FIELD_BOX},       {"open_edges", FIELD_INTEGER},
                                   {"max_gap", FIELD_REAL},  {"I1", FIELD_REAL},
                                   {"I2", FIELD_REAL},       {"I3", FIELD_REAL},
                                   {"axis1", FIELD_VECTOR},  {"axis2", FIELD_VECTOR},
                                   {"axis3", FIELD_VECTOR},  {"mass", FIELD_REAL}};
    for (size_t i = 0; i < COUNT_OF(fields) - (run->asked->density == 0); i++)
        writer_add_field(&run->rows, fields[i].name, fields[i].kind);
    buffer path = {0};
    body_row row;
    for (size_t i = 0; run->rows.format == FORMAT_NPY && i < count_bodies(survey); i++) {
        if (get_row(run, survey, i, &row))
            writer_make_room(&run->rows, join_path(run, &row.body, &path));
    }
    session_begin(run, NULL, UNKNOWN_COUNT);
    chunk rows = {0};
    for (size_t i = 0; i < count_bodies(survey); i++) {
        if (!get_row(run, survey, i, &row))
            continue;
        const iges_measures *found = &row.measures;
        const double *tensor = row.inertia.tensor, *principal = row.inertia.principal;
        const iges_vec3 *axes = row.inertia.axes;
        double number = (double)row.body.number, closed = row.body.closed, box[BOX_NUMBERS];
        double faces = (double)found->face_count, open_edges = (double)found->open_edge_count;
        box_numbers(found->box, box);
        const view views[] = {{&number},
                              {.text = row.body.source.name},
                              {.text = join_path(run, &row.body, &path)},
                              {&closed},
                              {&faces},
                              {&found->area},
                              {&found->volume},
                              {&found->centroid.x},
                              {tensor},
                              {tensor + 1},
                              {tensor + 2},
                              {tensor + 3},
                              {tensor + 4},
                              {tensor + 5},
                              {box},
                              {&open_edges},
                              {&row.body.max_gap},
                              {principal},
                              {principal + 1},
                              {principal + 2},
                              {&axes[0].x},
                              {&axes[1].x},
                              {&axes[2].x},
                              {&row.inertia.mass}};
        writer_format(&run->rows, views, NULL, 1, &rows);
        writer_deliver(&run->rows, &rows);
    }
    buffer_free(&rows.bytes);
    buffer_free(&path);
}

/* What does not change when a body is moved, and the bodies that have it. */
typedef struct bill_line {
    size_t faces, open_edges;
    double values[5]; /* Area, volume and principal moments. */
    size_t count, numbers[LISTED_BODIES];
    const char *name;
    bool names_differ;
} bill_line;

static int by_shape(const void *a, const void *b)
{
    const bill_line *first = a, *second = b;
    if (first->faces != second->faces)
        return first->faces < second->faces ? -1 : 1;
    return (first->values[0] > second->values[0]) - (first->values[0] < second->values[0]);
}

static int by_first_body(const void *a, const void *b)
{
    size_t first = ((const bill_line *)a)->numbers[0], second = ((const bill_line *)b)->numbers[0];
    return (first > second) - (first < second);
}

/* In the first `count` of their values. Two that are undefined agree. */
static bool lines_agree(const bill_line *a, const bill_line *b, size_t count)
{
    bool same = a->faces == b->faces;
    for (size_t i = 0; same && i < count; i++)
        same = isnan(a->values[i]) ? isnan(b->values[i])
                                   : fabs(a->values[i] - b->values[i]) <= SAME_SHAPE * a->values[i];
    return same;
}

/* Keeps the lowest numbers, and the name of the first body. */
static void merge_line(bill_line *into, const bill_line *other)
{
    bill_line both = into->numbers[0] < other->numbers[0] ? *into : *other;
    both.count = into->count + other->count;
    both.names_differ = into->names_differ || other->names_differ ||
                        strcmp(into->name ? into->name : "", other->name ? other->name : "") != 0;
    for (size_t i = 0, j = 0; i + j < both.count && i + j < LISTED_BODIES;) {
        bool takes_own =
            j == other->count || (i < into->count && into->numbers[i] < other->numbers[j]);
        both.numbers[i + j] = takes_own ? into->numbers[i] : other->numbers[j];
        ++*(takes_own ? &i : &j);
    }
    *into = both;
}

/* Returns how many lines are left. */
static size_t merge_equal(bill_line *lines, size_t count)
{
    size_t kept = 0;
    qsort(lines, count, sizeof *lines, by_shape);
    for (size_t i = 0; i < count; i++) {
        size_t k = kept;
        while (k > 0 && lines_agree(&lines[k - 1], &lines[i], 1) &&
               !lines_agree(&lines[k - 1], &lines[i], COUNT_OF(lines->values)))
            k--;
        if (k > 0 && lines_agree(&lines[k - 1], &lines[i], 1))
            merge_line(&lines[k - 1], &lines[i]);
        else
            lines[kept++] = lines[i];
    }
    qsort(lines, kept, sizeof *lines, by_first_body);
    return kept;
}

static void add_cell(buffer *out, double value)
{
    if (isnan(value))
        buffer_printf(out, " %13s", "-");
    else
        buffer_printf(out, " %13.7g", value);
}

static void add_line(buffer *out, const session *run, const bill_line *line)
{
    buffer_printf(out, "%7zu %6zu %10zu", line->count, line->faces, line->open_edges);
    add_cell(out, line->values[0]);
    add_cell(out, line->values[1]);
    if (run->asked->density > 0)
        add_cell(out, run->asked->density * line->values[1]);
    for (size_t i = 2; run->asked->task == TASK_BODIES && i < COUNT_OF(line->values); i++)
        add_cell(out, line->values[i]);
    buffer numbers = {0};
    for (size_t i = 0; i < line->count && i < LISTED_BODIES; i++)
        buffer_printf(&numbers, "%s%zu", i > 0 ? "," : "", line->numbers[i]);
    buffer_add_text(&numbers, line->count > LISTED_BODIES ? ",..." : "");
    buffer_printf(out, "  %-16s  ", buffer_text(&numbers));
    text_add_plain(out, line->name ? line->name : "");
    buffer_add_text(out, line->name && line->names_differ ? " and others" : "");
    buffer_end_line(out);
    buffer_free(&numbers);
}

void add_bill(session *run, const iges_survey *survey)
{
    size_t count = 0, capacity = 1;
    bill_line *lines = allocate(capacity, sizeof *lines);
    body_row row;
    for (size_t i = 0; i < count_bodies(survey); i++) {
        if (!get_row(run, survey, i, &row))
            continue;
        const iges_measures *found = &row.measures;
        const double *moments = row.inertia.principal;
        bill_line next = {found->face_count,
                          found->open_edge_count,
                          {found->area, found->volume, moments[0], moments[1], moments[2]},
                          1,
                          {row.body.number},
                          row.body.source.name};
        /* The elements of an array follow each other, and then take no memory. */
        if (count > 0 && lines_agree(&lines[count - 1], &next, COUNT_OF(next.values))) {
            merge_line(&lines[count - 1], &next);
        } else {
            lines = make_room(lines, count, &capacity, sizeof next);
            lines[count++] = next;
        }
    }
    buffer *out = &run->out.pending;
    buffer_printf(out, "  count  faces open_edges %13s %13s", "area each", "volume each");
    if (run->asked->density > 0)
        buffer_printf(out, " %13s", "mass each");
    if (run->asked->task == TASK_BODIES)
        buffer_printf(out, " %13s %13s %13s", "I1", "I2", "I3");
    buffer_printf(out, "  %-16s  name\n", "body");
    count = merge_equal(lines, count);
    for (size_t i = 0; i < count; i++) {
        add_line(out, run, &lines[i]);
        output_drain(&run->out);
    }
    free(lines);
}

void write_bodies(session *run, const iges_survey *survey)
{
    run->has_results = true;
    if (run->rows.format == FORMAT_TABLE) {
        report_finish();
        add_bill(run, survey);
        return;
    }
    if (run->rows.to) {
        session_begin(run, "bodies", UNKNOWN_COUNT);
        emit_bodies(run, survey);
    } else {
        write_rows(run, survey);
    }
    writer_end(&run->rows);
}
