#include "base/error.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { MESSAGE_SIZE = sizeof((iges_error *)0)->message };

const char *iges_status_name(iges_status status)
{
    static const char *const names[] = {
        [IGES_OK] = "ok",
        [IGES_ERR_ARGUMENT] = "argument",
        [IGES_ERR_MEMORY] = "memory",
        [IGES_ERR_IO] = "io",
        [IGES_ERR_FORMAT] = "format",
        [IGES_ERR_LIMIT] = "limit",
        [IGES_ERR_CANCELLED] = "cancelled",
        [IGES_ERR_NOT_FOUND] = "not-found",
        [IGES_ERR_KIND] = "kind",
        [IGES_ERR_BROKEN] = "broken",
        [IGES_ERR_DOMAIN] = "domain",
        [IGES_ERR_INVALID] = "invalid",
        [IGES_ERR_UNSUPPORTED] = "unsupported",
    };
    return (size_t)status < IGES_COUNT(names) ? names[status] : "unknown";
}

/* Returns the length. A message that is too long is cut between characters, never inside one. */
static size_t format_message(char message[MESSAGE_SIZE], const char *format, va_list arguments)
{
    int written = vsnprintf(message, MESSAGE_SIZE, format, arguments);
    if (written >= 0 && written < MESSAGE_SIZE)
        return (size_t)written;
    size_t length = written < 0 ? 0 : MESSAGE_SIZE - sizeof "...";
    while (length > 0 && ((unsigned char)message[length] & 0xc0) == 0x80)
        length--;
    memcpy(message + length, "...", sizeof "...");
    return length + strlen("...");
}

void iges_describe(iges_error *error, iges_status status, iges_place place, const char *format, ...)
{
    if (!error)
        return;
    char message[MESSAGE_SIZE]; /* The arguments may quote the error's earlier message. */
    va_list arguments;
    va_start(arguments, format);
    size_t length = format_message(message, format, arguments);
    va_end(arguments);
    error->status = status;
    error->de = place.de;
    error->line = place.line;
    memcpy(error->message, message, length + 1);
}

void iges_diagnose(iges_diagnostics *diagnostics, iges_severity severity, iges_place place,
                   const char *code, const char *format, ...)
{
    char message[MESSAGE_SIZE];
    va_list arguments;
    va_start(arguments, format);
    size_t length = format_message(message, format, arguments);
    va_end(arguments);

    iges_diagnostic found = {severity,   place.de,
                             place.type, place.line,
                             code,       iges_arena_text(&diagnostics->arena, message, length)};
    if (!found.message || !IGES_PUSH(diagnostics->arena.context, &diagnostics->list, found))
        diagnostics->incomplete = true;
}

void iges_diagnostics_adopt(iges_diagnostics *diagnostics, iges_diagnostics *from)
{
    bool complete = !from->incomplete;
    for (size_t i = 0; complete && i < from->list.count; i++)
        complete = IGES_PUSH(diagnostics->arena.context, &diagnostics->list, from->list.items[i]);
    diagnostics->incomplete |= !complete;
    iges_arena_adopt(&diagnostics->arena, &from->arena);
    iges_diagnostics_release(from);
}

static int compare_diagnostics(const void *left, const void *right)
{
    const iges_diagnostic *a = left, *b = right;
    if (a->line != b->line)
        return a->line < b->line ? -1 : 1;
    if (a->de != b->de)
        return a->de < b->de ? -1 : 1;
    if (a->severity != b->severity)
        return a->severity > b->severity ? -1 : 1;
    int by_code = strcmp(a->code, b->code);
    return by_code != 0 ? by_code : strcmp(a->message, b->message);
}

iges_status iges_diagnostics_finish(iges_diagnostics *diagnostics, iges_error *error)
{
    if (diagnostics->incomplete)
        return iges_no_memory(diagnostics->arena.context, error);
    iges_diagnostic *items = diagnostics->list.items;
    if (diagnostics->list.count < 2)
        return IGES_OK;
    qsort(items, diagnostics->list.count, sizeof *items, compare_diagnostics);
    size_t kept = 1;
    for (size_t i = 1; i < diagnostics->list.count; i++)
        if (compare_diagnostics(&items[kept - 1], &items[i]) != 0)
            items[kept++] = items[i];
    diagnostics->list.count = kept;
    return IGES_OK;
}

void iges_diagnostics_release(iges_diagnostics *diagnostics)
{
    iges_free(diagnostics->list.items);
    iges_arena_release(&diagnostics->arena);
    *diagnostics = (iges_diagnostics){.arena = {diagnostics->arena.context}};
}

size_t iges_diagnostics_count(const iges_diagnostics *diagnostics)
{
    return diagnostics ? diagnostics->list.count : 0;
}

const iges_diagnostic *iges_diagnostics_get(const iges_diagnostics *diagnostics, size_t index)
{
    return index < iges_diagnostics_count(diagnostics) ? &diagnostics->list.items[index] : NULL;
}
