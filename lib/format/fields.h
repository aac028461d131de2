/* The free format of the Global and Parameter sections: from text to values. */
#ifndef IGES_FORMAT_FIELDS_H
#define IGES_FORMAT_FIELDS_H

#include "format/entry.h"

/* What was odd about a record. Its owner is not known yet, so it is reported later. */
enum {
    IGES_ODD_UNENDED = 1 << 0,      /* It has no record delimiter. */
    IGES_ODD_STRING_COUNT = 1 << 1, /* A string's count is wrong, so its end was guessed. */
    IGES_ODD_STRING_TEXT = 1 << 2,  /* A string is not printable ASCII, or has a count of 0. */
    IGES_ODD_NUMBER = 1 << 3,       /* A number has blanks in or after it, or an e or a d. */
    IGES_ODD_SPLIT = 1 << 4,        /* A number or a count crosses the end of a line. */
    IGES_ODD_WIDE = 1 << 5,         /* Its lines count characters of UTF-8, not bytes. */
    IGES_ODD_GAP = 1 << 6,          /* Its sequence numbers skip. */
    IGES_ODD_ORDER = 1 << 7,        /* Two of its lines seem to have changed places. */
    IGES_ODD_CODE_PAGE = 1 << 8     /* A string seems to be in a code page that is not Western. */
};

typedef struct iges_syntax {
    char delimiter, terminator; /* Between parameters, and after the last. */
    size_t width;               /* Of a line. */
    bool strict;                /* Look for harmless oddities too. */
    unsigned cpu;               /* The IGES_CPU_ features to scan with. */
} iges_syntax;

/* Scanners read ahead, so the text must be followed by this many bytes, the first a NUL. */
enum { IGES_TEXT_PADDING = 64 };

/* The lines of one record, each padded to the syntax's width. */
typedef struct iges_record_text {
    const char *start, *end;
    uint32_t line;
} iges_record_text;

typedef struct iges_fields {
    double *values; /* Then their spellings, as in an entity. */
    uint32_t count;
    unsigned oddities; /* Set IGES_ODD_WIDE beforehand if it applies. */
} iges_fields;

/* Reads the fields from `from` on, which lies within the text. False if memory ran out. */
bool iges_fields_read(const iges_syntax *syntax, iges_record_text text, const char *from,
                      iges_arena *arena, iges_fields *fields);

/* Keeps each line as one value, for the text of a macro. */
bool iges_fields_keep_lines(const iges_syntax *syntax, iges_record_text text, iges_arena *arena,
                            iges_fields *fields);

/* As iges_fields_join(), for the fields from `from` on. */
bool iges_fields_join_from(const iges_syntax *syntax, iges_record_text text, const char *from,
                           iges_arena *arena, double *joined, size_t count);

/* Fields in a row that are plain numbers, each with its delimiter right behind it. */
typedef struct iges_plain_run {
    const char *stop; /* Where the next field starts; or the terminator, if the record has ended. */
    size_t count;
    bool ended;
} iges_plain_run;

iges_plain_run iges_scan_plain_run_avx512(const iges_syntax *syntax, const char *at, double *values,
                                          uint8_t *spellings);
size_t iges_count_bytes_avx512(const char *at, const char *end, char wanted);

/* For fields_odd.c: a record while it is read. */
typedef struct iges_scanner {
    const iges_syntax *syntax;
    iges_record_text text;
    iges_arena *arena;
    unsigned oddities;
} iges_scanner;

/*
 * Reads a field of any shape, and returns where its delimiter stands, or the end of the text.
 * NULL if memory ran out.
 */
const char *iges_scan_any_field(iges_scanner *scanner, const char *at, double *value,
                                uint8_t *spelling);

#endif
