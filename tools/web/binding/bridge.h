/*
 * How values cross to and from JavaScript, whose side is src/bridge.ts. A call reads its arguments
 * by name and builds its result by name, so that JavaScript knows the layout of no struct.
 */
#ifndef IGESKIT_WEB_BRIDGE_H
#define IGESKIT_WEB_BRIDGE_H

#include <igeskit/igeskit.h>

#define IMPORT(name) __attribute__((import_module("bridge"), import_name(#name))) name
#define EXPORT(name) __attribute__((export_name(#name))) web_##name

#define TRY(call)                                                                                  \
    do {                                                                                           \
        iges_status tried = (call);                                                                \
        if (tried != IGES_OK)                                                                      \
            return tried;                                                                          \
    } while (0)

/* Why the call in hand failed. There is one thread, and calls do not nest. */
extern iges_error failure;
void describe_failure(iges_status status, const char *message);

static inline iges_status fail(iges_status status, const char *message)
{
    describe_failure(status, message);
    return status;
}

/* Zeroed memory that lasts until the call ends. NULL, with `failure` set, if there is none. */
void *scratch(size_t count, size_t size);

/* Arguments. One that is absent reads as 0, as NULL or as no items. */
double IMPORT(get_number)(const char *key);
iges_vec3 get_vector(const char *key);
iges_status get_text(const char *key, const char **text);
iges_status get_items(const char *key, size_t item_size, void *items_address, size_t *count);

/* Results. Within a list, `key` is NULL. NaN becomes null, and so does IGES_NO_INDEX. */
void IMPORT(open_object)(const char *key);
void IMPORT(open_list)(const char *key);
void IMPORT(close_value)(void);
void IMPORT(put_number)(const char *key, double value);
void IMPORT(put_flag)(const char *key, bool value);
void IMPORT(put_text)(const char *key, const char *text);
void put_count(const char *key, size_t count);
void put_address(const char *key, const void *address);
void put_numbers(const char *key, const double *values, size_t count);
void put_vector(const char *key, iges_vec3 vector);
void put_range(const char *key, iges_range range);
void put_box(const char *key, iges_box box);
void put_color(const char *key, iges_color color);
void put_transform(const char *key, const iges_transform *transform);
void put_source(const iges_source *source);

/* A typed array, gathered from `count` rows that are `stride` bytes apart. */
typedef enum column_type { FLOAT64, FLOAT32, INT32, UINT32, UINT8 } column_type;
void IMPORT(put_column)(const char *key, column_type type, const void *first, size_t count,
                        size_t width, size_t stride);
#define PUT_MEMBER(key, type, rows, member, count, width)                                          \
    put_column(key, type, &(rows)->member, count, width, sizeof *(rows))

static inline void put_points(const char *key, const iges_vec3 *points, size_t count)
{
    put_column(key, FLOAT64, points, count, 3, sizeof *points);
}

/* Each adds to the list that is open. */
iges_warning_fn put_diagnostic;
void put_diagnostics(const iges_diagnostics *diagnostics);

/* Callbacks for the library. */
iges_progress_fn IMPORT(report_progress);
iges_decode_fn IMPORT(decode_text);
iges_write_fn IMPORT(write_bytes);

#endif
