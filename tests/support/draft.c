#include "support/draft.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { MAX_RECORDS = 4096, MAX_RECORD_SIZE = 16384, DATA_COLUMNS = 64, LINE_SIZE = 81 };

typedef struct record {
    char *text;
    int form, matrix;
    bool hidden;
} record;

struct draft {
    record records[MAX_RECORDS];
    int count;
};

draft *draft_new(void)
{
    return calloc(1, sizeof(draft));
}

iges_de draft_add(draft *file, int form, const char *format, ...)
{
    char text[MAX_RECORD_SIZE];
    va_list arguments;
    va_start(arguments, format);
    int length = vsnprintf(text, sizeof text - 1, format, arguments);
    va_end(arguments);
    assert_in_range(length, 1, sizeof text - 2);
    assert_true(file->count < MAX_RECORDS);
    memcpy(text + length, ";", 2);
    record *added = &file->records[file->count];
    *added = (record){malloc((size_t)length + 2), form};
    memcpy(added->text, text, (size_t)length + 2);
    return 2 * file->count++ + 1;
}

#define XYZ "%.17g,%.17g,%.17g"
#define OF(vector) (vector).x, (vector).y, (vector).z
#define ROW(row) transform.m[row][0], transform.m[row][1], transform.m[row][2], transform.m[row][3]

iges_de draft_place(draft *file, iges_de entity, iges_transform transform)
{
    iges_de matrix = draft_add(file, transform_determinant(&transform) < 0,
                               "124," XYZ "," XYZ "," XYZ "," XYZ, ROW(0), ROW(1), ROW(2));
    file->records[entity / 2].matrix = matrix;
    return entity;
}

void draft_hide(draft *file, iges_de entity)
{
    file->records[entity / 2].hidden = true;
}

static void list_pointers(char text[MAX_RECORD_SIZE], const iges_de *pointers, size_t count)
{
    size_t length = 0;
    text[0] = '\0';
    for (size_t i = 0; i < count; i++)
        length += (size_t)snprintf(text + length, MAX_RECORD_SIZE - length, ",%d", pointers[i]);
}

iges_de draft_list(draft *file, int form, const char *head, const iges_de *members, size_t count)
{
    char pointers[MAX_RECORD_SIZE];
    list_pointers(pointers, members, count);
    return draft_add(file, form, "%s,%zu%s", head, count, pointers);
}

iges_de draft_line(draft *file, iges_vec3 start, iges_vec3 end)
{
    return draft_add(file, 0, "110," XYZ "," XYZ, OF(start), OF(end));
}

iges_de draft_arc(draft *file, iges_vec3 center, iges_vec3 x, iges_vec3 y, double radius,
                  double from, double to)
{
    double end = to - from < IGES_TWO_PI ? to : from;
    iges_de arc = draft_add(file, 0, "100,0,0,0,%.17g,%.17g,%.17g,%.17g", radius * cos(from),
                            radius * sin(from), radius * cos(end), radius * sin(end));
    return draft_place(file, arc, transform_from_frame(x, y, vec3_cross(x, y), center));
}

iges_de draft_polygon(draft *file, const iges_vec3 *corners, size_t count)
{
    iges_de sides[MAX_RECORDS];
    for (size_t i = 0; i < count; i++)
        sides[i] = draft_line(file, corners[i], corners[(i + 1) % count]);
    return draft_list(file, 0, "102", sides, count);
}

iges_de draft_parallelogram(draft *file, iges_vec3 origin, iges_vec3 x, iges_vec3 y)
{
    iges_vec3 a = vec3_add(origin, x), b = vec3_add(origin, y), c = vec3_add(a, y);
    return draft_add(file, 0,
                     "128,1,1,1,1,0,0,1,0,0,0,0,1,1,0,0,1,1,1,1,1,1," XYZ "," XYZ "," XYZ "," XYZ
                     ",0,1,0,1",
                     OF(origin), OF(a), OF(b), OF(c));
}

iges_de draft_face(draft *file, iges_de surface, iges_de outer, const iges_de *holes,
                   size_t hole_count)
{
    iges_de boundaries[MAX_RECORDS];
    boundaries[0] = outer ? draft_add(file, 0, "142,0,%d,0,%d,2", surface, outer) : 0;
    for (size_t i = 0; i < hole_count; i++)
        boundaries[1 + i] = draft_add(file, 0, "142,0,%d,0,%d,2", surface, holes[i]);
    char pointers[MAX_RECORD_SIZE];
    list_pointers(pointers, boundaries, 1 + hole_count);
    return draft_add(file, 0, "144,%d,%d,%zu%s", surface, outer != 0, hole_count, pointers);
}

/* As many whole fields as fit on a line. */
static int line_length(const char *text)
{
    int length = (int)strlen(text);
    if (length <= DATA_COLUMNS)
        return length;
    for (length = DATA_COLUMNS; text[length - 1] != ',';)
        length--;
    return length;
}

static int count_lines(const char *text)
{
    int count = 0;
    for (; *text; text += line_length(text))
        count++;
    return count;
}

iges_model *draft_read(draft *file)
{
    int lines = 0;
    for (int i = 0; i < file->count; i++)
        lines += count_lines(file->records[i].text);
    char *text = malloc((size_t)(lines + 2 * file->count + 5) * LINE_SIZE), *end = text;
    end += sprintf(end, "%-72sS%7d\n%-72sG%7d\n%-72sG%7d\n", "A test.", 1,
                   ",,4Htest,8Htest.igs,4Htest,1H1,32,38,6,308,15,4Htest,1.0,2,2HMM,1,1.0,", 1,
                   "15H20260101.120000,1.E-06,0.0,,,11,0;", 2);
    for (int i = 0, line = 1; i < file->count; i++) {
        const record *entity = &file->records[i];
        long type = strtol(entity->text, NULL, 10);
        end += sprintf(end, "%8ld%8d%8d%8d%8d%8d%8d%8d%02d000000D%7d\n", type, line, 0, 0, 0, 0,
                       entity->matrix, 0, entity->hidden, 2 * i + 1);
        end += sprintf(end, "%8ld%8d%8d%8d%8d%32dD%7d\n", type, 0, 0, count_lines(entity->text),
                       entity->form, 0, 2 * i + 2);
        line += count_lines(entity->text);
    }
    for (int i = 0, line = 1; i < file->count; i++) {
        for (const char *rest = file->records[i].text; *rest; rest += line_length(rest))
            end += sprintf(end, "%-64.*s%8dP%7d\n", line_length(rest), rest, 2 * i + 1, line++);
        free(file->records[i].text);
    }
    end += sprintf(end, "S%7dG%7dD%7dP%7d%40sT%7d\n", 1, 2, 2 * file->count, lines, "", 1);
    free(file);

    iges_model *model;
    iges_error error;
    assert_ok(iges_model_read_memory(text, (size_t)(end - text), NULL, &model, &error), &error);
    free(text);
    return model;
}
