/*
 * What every part of igeskit shares: errors, diagnostics, options and plain geometric values.
 *
 * These rules hold in all headers.
 *
 * Failure.   A function that can fail returns an iges_status and takes an iges_error last, which
 *            may be NULL. On failure a handle comes back NULL, and other outputs are unspecified.
 *            A function that cannot fail reads a NULL handle as an empty one.
 * Ownership. A handle that comes back through a pointer to non-const is yours: release it with its
 *            _free function, which accepts NULL. Whatever is const is borrowed from the handle that
 *            gave it. Free what was made from a model or a scene before that model or scene.
 * Threads.   Any number of threads may share a handle through functions that take it as const.
 *            Results never depend on the number of threads.
 * Growth.    A struct that begins with `size` may gain members at its end. Zero it, set `size` to
 *            its sizeof, and fill in what you need: zero means the default, and so does NULL in
 *            place of options. A `size` of 0 stands for the layout of version 1.0. A struct marked
 *            "borrowed" may grow too, so only read it through the pointer that you were given.
 *            Enumerations may gain values. All other structs are fixed.
 * Units.     Lengths are in the file's own unit, and angles in radians, unless stated.
 */
#ifndef IGESKIT_CORE_H
#define IGESKIT_CORE_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
#define IGES_BEGIN_DECLS extern "C" {
#define IGES_END_DECLS }
#else
#define IGES_BEGIN_DECLS
#define IGES_END_DECLS
#endif

#ifdef __GNUC__
#define IGES_API __attribute__((visibility("default")))
#else
#define IGES_API
#endif

#define IGES_VERSION_MAJOR 1
#define IGES_VERSION_MINOR 0
#define IGES_VERSION_PATCH 0

IGES_BEGIN_DECLS

/** The version of the library that is running, such as "1.0.0". */
IGES_API const char *iges_version(void);

/** What a `threads` of 0 stands for: the cores that this process may use, within any CPU quota. */
IGES_API int iges_default_threads(void);

/** An entity's Directory Entry number: 1, 3, 5 and so on. 0 means no entity. */
typedef int32_t iges_de;

typedef enum iges_status {
    IGES_OK = 0,
    IGES_ERR_ARGUMENT = 1,    /**< The call itself is wrong, such as a NULL or a negative order. */
    IGES_ERR_MEMORY = 2,      /**< The allocator failed, or the memory cap was reached. */
    IGES_ERR_IO = 3,          /**< A file or a callback could not be read or written. */
    IGES_ERR_FORMAT = 4,      /**< The input is not IGES that can be read. */
    IGES_ERR_LIMIT = 5,       /**< One of the stated limits was passed. */
    IGES_ERR_CANCELLED = 6,   /**< The progress callback returned false. */
    IGES_ERR_NOT_FOUND = 7,   /**< There is no such entity or item. */
    IGES_ERR_KIND = 8,        /**< The entity is not of the kind that was asked for. */
    IGES_ERR_BROKEN = 9,      /**< The entity, or one that it needs, is damaged. */
    IGES_ERR_DOMAIN = 10,     /**< A parameter is outside its range, or the range is infinite. */
    IGES_ERR_INVALID = 11,    /**< The values describe no valid entity or shape. */
    IGES_ERR_UNSUPPORTED = 12 /**< This shape cannot answer this question. */
} iges_status;

/** A stable word for a status, such as "not-found". */
IGES_API const char *iges_status_name(iges_status status);

/** Why a call failed. Untouched by a call that succeeds. */
typedef struct iges_error {
    iges_status status;
    iges_de de;        /**< The entity at fault, or 0. */
    int64_t line;      /**< The line of the input, from 1, or 0. */
    char message[496]; /**< UTF-8: what was found and what was expected, without the place. */
} iges_error;

typedef enum iges_severity {
    IGES_SEVERITY_WARNING = 1, /**< Something was guessed, repaired or left out. */
    IGES_SEVERITY_ERROR = 2    /**< Something cannot be used. */
} iges_severity;

/** One finding about the input. Borrowed. */
typedef struct iges_diagnostic {
    iges_severity severity;
    iges_de de;          /**< 0 if it concerns no single entity. */
    int type;            /**< That entity's type. */
    int64_t line;        /**< From 1, or 0. */
    const char *code;    /**< Stable, such as "knot-order". */
    const char *message; /**< UTF-8, without the place. */
} iges_diagnostic;

/** The findings of a model, a scene or a result, borrowed from it. */
typedef struct iges_diagnostics iges_diagnostics;

IGES_API size_t iges_diagnostics_count(const iges_diagnostics *diagnostics);

/** NULL past the end. */
IGES_API const iges_diagnostic *iges_diagnostics_get(const iges_diagnostics *diagnostics,
                                                     size_t index);

/**
 * An allocator, called from any thread. A NULL `block` asks for memory, and a `new_size` of 0
 * releases it. Blocks are aligned as by malloc. On failure, return NULL and keep `block`.
 */
typedef void *iges_allocate_fn(void *user, void *block, size_t old_size, size_t new_size);

/**
 * Told how far a long call has come, from 0 to 1 within each `stage`, on the thread that made the
 * call. Return false to end that call with IGES_ERR_CANCELLED.
 */
typedef bool iges_progress_fn(void *user, const char *stage, double fraction);

/**
 * Convert text of a file to UTF-8: put up to `capacity` bytes, which is at least four times
 * `length`, in `utf8` and set `utf8_length`. False if the bytes are not valid in the encoding.
 * Called only for text that is not ASCII, while a file is read, on the thread that reads it.
 */
typedef bool iges_decode_fn(void *user, const char *bytes, size_t length, char *utf8,
                            size_t capacity, size_t *utf8_length);

/** How a model, and everything made from it, uses the machine. */
typedef struct iges_options {
    size_t size;
    iges_allocate_fn *allocate; /**< Default: the C library's. */
    void *allocate_user;
    size_t memory_cap; /**< Bytes held at once. Default: no cap. */
    iges_progress_fn *progress;
    void *progress_user;
    int threads;   /**< Default: iges_default_threads(). */
    bool portable; /**< Use plain C, whatever vectors the processor offers. */
    bool strict;   /**< When reading, report harmless departures from the standard. */
    /** For a file in Shift JIS, GBK or the like. Default: UTF-8 where valid, else Windows-1252. */
    iges_decode_fn *decode;
    void *decode_user;
} iges_options;

typedef struct iges_vec2 {
    double x, y;
} iges_vec2;

typedef struct iges_vec3 {
    double x, y, z;
} iges_vec3;

/** A point in a surface's parameters. */
typedef struct iges_uv {
    double u, v;
} iges_uv;

/** Ends included; either may be infinite. */
typedef struct iges_range {
    double min, max;
} iges_range;

/** Empty when min.x > max.x. */
typedef struct iges_box {
    iges_vec3 min, max;
} iges_box;

/** p' = R p + T, with R in columns 0 to 2 and T in column 3, as in a Type 124. */
typedef struct iges_transform {
    double m[3][4];
} iges_transform;

/** Red, green and blue from 0 to 1; all 0 unless `set`. */
typedef struct iges_color {
    double r, g, b;
    bool set;
} iges_color;

/** Room for any text from iges_number_format(), its closing NUL included. */
#define IGES_NUMBER_SIZE 32

/**
 * Write the shortest text that reads back as `value`, whatever the locale: "1", "-0", "0.25",
 * "1.5e-07", "inf" or "nan". Returns its length. Any of the bytes of `text` may be overwritten.
 */
IGES_API size_t iges_number_format(double value, char text[IGES_NUMBER_SIZE]);

/**
 * Read a decimal number from the start of `text`, correctly rounded, whatever the locale. The
 * exponent may begin with E, e, D or d, and a number too large for a double becomes infinite.
 * Returns how many bytes it took: 0 if no number starts there.
 */
IGES_API size_t iges_number_parse(const char *text, size_t length, double *value);

IGES_END_DECLS

#endif
