/* Holding a mapping against the keys that it may have. */
#ifndef IGESCHECK_SCHEMA_H
#define IGESCHECK_SCHEMA_H

#include "common/document.h"

typedef enum value_shape {
    SHAPE_TEXT,
    SHAPE_BOOL,
    SHAPE_COUNT,
    SHAPE_DE,
    SHAPE_TOLERANCE,
    SHAPE_REAL,
    SHAPE_VECTOR,
    SHAPE_SIX,
    SHAPE_REALS,
    SHAPE_DES,
    SHAPE_LIST,
    SHAPE_RECORD
} value_shape;

typedef enum key_role {
    ROLE_SETTING,
    ROLE_REQUIRED,
    ROLE_CHECK,        /* Gives something to check. */
    ROLE_CHECK_OR_NULL /* The same, where null says that it is undefined. */
} key_role;

typedef struct key_rule {
    const char *key;
    value_shape shape;
    key_role role;
} key_rule;

typedef struct schema {
    const char *name; /* Such as "a ray". */
    const key_rule *rules;
    size_t rule_count;
    enum { OF_NOTHING, OF_SURFACE, OF_CURVE } quantities; /* Whose keys it may have as well. */
    const char *others;                                   /* Describes those. */
} schema;

bool schema_check_value(const node *value, value_shape shape, iges_error *error);

/* Adds to `check_count` the keys that give something to check. */
bool schema_check(const schema *rules, const node *record, size_t *check_count, iges_error *error);

/* These read values that have passed. Null, and a member that is missing, give NaN. */
double real_of(const node *value);
iges_vec3 vec3_of(const node *value);

/* 0 for a member that is missing. */
int64_t integer_of(const node *value);

#endif
