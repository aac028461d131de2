/* The Global section. */
#ifndef IGES_FORMAT_GLOBAL_H
#define IGES_FORMAT_GLOBAL_H

#include "format/fields.h"
#include "format/read.h"

enum { IGES_UNIT_FLAG_INCH = 1, IGES_UNIT_FLAG_MM = 2, IGES_UNIT_FLAG_NAMED = 3 };

enum { IGES_LAST_VERSION = 11, IGES_LAST_DRAFTING_STANDARD = 7 };

typedef struct iges_unit {
    int flag;
    const char *symbol;        /* As in iges_global.unit. */
    const char *standard_name; /* For field 15. */
    double mm;
} iges_unit;

/* NULL if there is no such unit. Names are taken in any case, and also spelt out. */
const iges_unit *iges_unit_by_flag(int flag);
const iges_unit *iges_unit_by_name(const char *name);

/* In any case, and with any blanks around it. `known` is in upper case, or NULL. */
bool iges_is_named(const char *name, const char *known);

/* Fields 3 to 26, in order. */
typedef struct iges_global_field {
    const char *name; /* Its member of iges_global. */
    size_t offset;
    iges_spelling spelling; /* An int, a double or a string. */
    bool required;
} iges_global_field;

enum { IGES_FIRST_GLOBAL_FIELD = 3, IGES_GLOBAL_FIELD_COUNT = 24 };
extern const iges_global_field iges_global_fields[IGES_GLOBAL_FIELD_COUNT];

/* Whether it is YYYYMMDD.HHNNSS or YYMMDD.HHNNSS. */
bool iges_is_date(const char *text);

/* What an empty section stands for. */
iges_global iges_global_defaults(void);

/* Changes the contents' `global` from its defaults; `text` may be empty. False if memory ran out.
 */
bool iges_global_read(iges_record_text text, unsigned oddities, const iges_contents *out);

/* Reports what was odd in the spelling of a record's fields. */
void iges_report_spelling(iges_reporter *reporter, iges_place place, unsigned oddities);

#endif
