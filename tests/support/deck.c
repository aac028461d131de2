#define _POSIX_C_SOURCE 200809L
#include "support/deck.h"

#include "entity/table.h"

#include <stdio.h>
#include <stdlib.h>

static void make_room(deck *file, size_t length)
{
    if (length < file->capacity)
        return;
    file->capacity = 2 * length + 1;
    char *grown = realloc(file->text, file->capacity);
    if (!grown)
        abort();
    file->text = grown;
}

void deck_append(deck *file, const void *bytes, size_t length)
{
    make_room(file, file->length + length);
    memcpy(file->text + file->length, bytes, length);
    file->length += length;
    file->text[file->length] = '\0';
}

void deck_print(deck *file, const char *format, ...)
{
    char text[256];
    va_list arguments;
    va_start(arguments, format);
    int length = vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);
    assert_in_range(length, 0, sizeof text - 1);
    deck_append(file, text, (size_t)length);
}

void deck_splice(deck *file, size_t at, size_t removed, const char *added)
{
    deck spliced = {0};
    deck_append(&spliced, file->text, at);
    deck_append(&spliced, added, strlen(added));
    deck_append(&spliced, file->text + at + removed, file->length - at - removed);
    deck_free(file);
    *file = spliced;
}

void deck_replace(deck *file, const char *old, const char *added)
{
    const char *found = strstr(file->text, old);
    if (!found)
        fail_msg("the file has no \"%s\"", old);
    while (found) {
        size_t at = (size_t)(found - file->text);
        deck_splice(file, at, strlen(old), added);
        found = strstr(file->text + at + strlen(added), old);
    }
}

void deck_free(deck *file)
{
    free(file->text);
    *file = (deck){0};
}

/* How much of a record fits on a line: whole numbers, but any part of a string's text. */
static int line_length(const char *record, const char *at, int width)
{
    int fits = 0;
    for (const char *field = record; *field && field < at + width;) {
        char *end;
        long count = strtol(field, &end, 10);
        const char *text = *end == 'H' ? end + 1 : NULL;
        const char *next = text && (size_t)count < strlen(text) ? text + count : field;
        next += strcspn(next, ",;");
        next += *next != '\0';
        if (next <= at + width)
            fits = (int)(next - at);
        else if (text && text <= at + width)
            fits = width;
        field = next;
    }
    return fits > 0 ? fits : (int)strnlen(at, (size_t)width);
}

static int write_parameters(deck *file, const char *record, int de, int first_line)
{
    int line = first_line;
    for (const char *at = record; *at; line++) {
        /* Numbers need no look back, which keeps long records quick. */
        int length = line_length(strchr(record, 'H') ? record : at, at, 64);
        deck_print(file, "%-64.*s%8dP%7d\n", length, at, de, line);
        at += length;
    }
    return line - first_line;
}

static void write_entry(deck *file, const deck_entity *entity, int de, int first_line, int lines)
{
    const iges_directory *d = &entity->directory;
    int type = (int)strtol(entity->record, NULL, 10);
    deck_print(file, "%8d%8d%8d%8d%8d%8d%8d%8d%02d%02d%02d%02dD%7d\n", type, first_line,
               d->structure, d->line_font, d->level, d->view, d->matrix, d->label_display, d->blank,
               d->subordinate, d->use, d->hierarchy, de);
    deck_print(file, "%8d%8d%8d%8d%8d%24s%8dD%7d\n", type, d->line_weight, d->color, lines,
               entity->form, entity->label ? entity->label : "", d->subscript, de + 1);
}

deck deck_write(const char *global, const deck_entity *entities, size_t count)
{
    if (!global)
        global = "1H,,1H;,4Hdeck,8Hdeck.igs,7Higeskit,1H1,32,38,6,308,15,4Hdeck,1.,2,2HMM,1,1.,"
                 "15H20260101.120000,1.E-06,0.,,,11,0;";
    deck file = {0}, parameters = {0};
    deck_print(&file, "%-72sS%7d\n", "A test.", 1);
    int global_lines = 0, lines = 0;
    for (const char *at = global; *at;) {
        int length = line_length(global, at, 72);
        deck_print(&file, "%-72.*sG%7d\n", length, at, ++global_lines);
        at += length;
    }
    for (size_t i = 0; i < count; i++) {
        int de = (int)(2 * i + 1);
        int added = write_parameters(&parameters, entities[i].record, de, lines + 1);
        write_entry(&file, &entities[i], de, lines + 1, added);
        lines += added;
    }
    if (parameters.text)
        deck_append(&file, parameters.text, parameters.length);
    deck_print(&file, "S%7dG%7dD%7zuP%7d%41s%7d\n", 1, global_lines, 2 * count, lines, "T", 1);
    deck_free(&parameters);
    return file;
}

deck deck_sample(void)
{
    return DECK({"124,0.6,-0.8,0.,10.25,0.8,0.6,0.,-20.125,0.,0.,1.,3000000.0009765625;"},
                {"110,0.,0.,0.,0.,0.,7.5;", .directory = {.subordinate = 1}, .label = "AXIS"},
                {"110,2.5,0.,1.,3.25,0.,4.;", .directory = {.matrix = 1, .subordinate = 1}},
                {"120,3,5,0.,6.283185307179586;", .directory = {.level = 12}},
                {"126,2,2,1,0,0,0,0.,0.,0.,1.,1.,1.,1.,0.7071067811865476,1.,1.5,0.,0.,1.5,1.5,"
                 "0.,0.,1.5,-0.0625,0.,1.,0.,1.,24.;",
                 .directory = {.subordinate = 1}},
                {"122,9,0.25,0.,4.;", .directory = {.color = 3}},
                {"406,1,79HA name, with 12,34; in it, that goes on and on over the end of its "
                 "line;110,on.;",
                 15},
                {"314,100.,20.,0.;", .directory = {.color = 2}},
                {"128,1,1,1,1,0,0,0,0,0,0.,0.,1.,1.,0.,0.,2.,2.,1.,1.125,0.875,1.,0.044,0.103,"
                 "0.171,2.83,0.637,0.636,0.074,1.601,-1.101,3.048,1.957,-0.46499999999999997,0.,"
                 "1.,0.,2.,0,1,13;",
                 .directory = {.color = -15}});
}

iges_model *deck_read(deck *file, bool strict)
{
    iges_options options = {sizeof options, .strict = strict};
    iges_model *model;
    iges_error error;
    assert_ok(iges_model_read_memory(file->text, file->length, &options, &model, &error), &error);
    deck_free(file);
    const char *fault = find_broken_invariant(model);
    if (fault)
        fail_msg("%s", fault);
    return model;
}

static void add_word(word_list *list, const char *word)
{
    size_t length = strlen(list->text);
    snprintf(list->text + length, sizeof list->text - length, "%s%s", length ? " " : "", word);
}

word_list list_codes(const iges_model *model)
{
    word_list list = {""};
    const iges_diagnostics *diagnostics = iges_model_get_diagnostics(model);
    for (size_t i = 0; i < iges_diagnostics_count(diagnostics); i++)
        add_word(&list, iges_diagnostics_get(diagnostics, i)->code);
    return list;
}

word_list list_broken(const iges_model *model)
{
    word_list list = {""};
    for (size_t i = 0; i < model->entities.count; i++) {
        char number[32];
        snprintf(number, sizeof number, "%zu", 2 * i + 1);
        if (model->entities.items[i].broken)
            add_word(&list, number);
    }
    return list;
}
