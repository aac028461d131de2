/*
 * The one table of entity types: names, forms, and the layout of parameters. Checking, listing,
 * the parameter tree and the writer all read it, through the walk at the end of this file.
 */
#ifndef IGES_ENTITY_SCHEMA_H
#define IGES_ENTITY_SCHEMA_H

#include "entity/table.h"

/* While a layout is walked, counts and flags are kept in registers for the fields after them. */
typedef enum iges_register {
    IGES_NO_REGISTER, /* Always 0. */
    IGES_FORM_REGISTER,
    IGES_FIRST_REGISTER,
    IGES_REGISTER_COUNT = IGES_FIRST_REGISTER + 6
} iges_register;

typedef enum iges_field_kind {
    IGES_FIELD_END,
    /* One parameter each, or `length.plus` of them as a list, such as a point. */
    IGES_FIELD_INTEGER,
    IGES_FIELD_REAL,
    IGES_FIELD_TEXT,
    IGES_FIELD_POINTER,
    IGES_FIELD_SIGNED, /* An integer that is a negated pointer when it is negative. */
    IGES_FIELD_ANY,
    /* These have no place in the parameter tree, since they follow from the rest. */
    IGES_FIELD_COUNT,   /* For the length of a list; without a register, always `fallback`. */
    IGES_FIELD_SIZE,    /* How many of the entity's own parameters follow it. */
    IGES_FIELD_PADDING, /* `length.plus` reals that mean nothing, times any register `length.a`. */
    /* These stand for other fields. */
    IGES_FIELD_LIST,      /* `length` times `items`: a record, or one field without a name. */
    IGES_FIELD_WHEN,      /* `items` in its place, if register `length.a` is in [low, high]. */
    IGES_FIELD_REST,      /* A list of all remaining parameters. */
    IGES_FIELD_ATTRIBUTES /* A list of the values that a 322 lays out, `length` rows of them. */
} iges_field_kind;

/* What it means to an entity if the target of a pointer is missing or broken. */
typedef enum iges_bond {
    IGES_BOND_MENTIONS, /* Nothing. Such pointers may also form cycles. */
    IGES_BOND_HOLDS,    /* The target is a part of it that it can do without. */
    IGES_BOND_MAY_NEED, /* It is broken, unless the pointer is 0. */
    IGES_BOND_NEEDS     /* It is broken. */
} iges_bond;

/* An entity is allowed if it has one of the classes or types, or if none is given. */
typedef struct iges_targets {
    const char *description; /* Such as "a curve". */
    unsigned classes;        /* 1 << iges_class. */
    int16_t types[4];
} iges_targets;

/* The sum of two registers and a constant. */
typedef struct iges_length {
    uint8_t a, b;
    int16_t plus;
} iges_length;

typedef struct iges_field {
    const char *name;
    const struct iges_field *items; /* They end with IGES_FIELD_END. */
    const iges_targets *targets;
    double fallback;   /* The default; in a vector, that of component `axis`, the others being 0. */
    int32_t low, high; /* What the standard allows in an integer, unless both are 0. */
    iges_length length;
    uint8_t kind, bond;
    uint8_t save; /* The register that keeps the value. */
    uint8_t axis;
    uint8_t like;  /* If not 0, the default is the value of the parameter this many places back. */
    bool optional; /* A counted list that a record may end before, or a value beyond its SIZE. */
    bool ragged;   /* Some exporters end the record within the last item of this list. */
    bool unused;   /* No geometry depends on it, so junk there does no harm. */
} iges_field;

typedef struct iges_form {
    int32_t first, last;
    const char *name;         /* May be NULL. */
    const iges_field *fields; /* NULL for those of the type. */
    iges_class entity_class;  /* Unless the type has one. */
} iges_form;

typedef struct iges_checker iges_checker;

typedef struct iges_schema {
    const char *name;
    const iges_field *fields; /* NULL if only its forms have layouts. */
    const iges_form *forms;   /* They end with a `last` below `first`. */
    iges_class entity_class;
    bool any_form; /* An unknown form changes nothing, or leaves the parameters raw. */
    /* Both run once the fields are good: on the entity alone, and with what it points to. */
    void (*check)(iges_checker *checker);
    void (*check_links)(iges_checker *checker);
} iges_schema;

/* NULL if the standard has no such type, or gives it no such form. */
const iges_schema *iges_schema_find(int32_t type);
const iges_form *iges_schema_find_form(const iges_schema *schema, int32_t form);

/* The class by type and form alone. */
iges_class iges_schema_class(int32_t type, int32_t form);

/* How an entity's parameters were understood; kept in iges_entity.layout. */
typedef enum iges_layout_fit {
    IGES_LAYOUT_RAW,    /* Not at all: the type or form is unknown, or the record is damaged. */
    IGES_LAYOUT_MISFIT, /* Only up to where they stop fitting its fields. */
    IGES_LAYOUT_FITS,   /* By its fields, and then the extra groups as far as they go. */
    IGES_LAYOUT_GENERIC /* The same, by the fields of its type, since its form's do not fit. */
} iges_layout_fit;

/* The layout for a type and form, and the one that an entity was found to have; or NULL. */
const iges_field *iges_schema_fields(int32_t type, int32_t form);
const iges_field *iges_entity_fields(const iges_entity *entity);

/* The two groups that may follow an entity's own parameters. */
enum { IGES_ASSOCIATIVITIES, IGES_PROPERTIES, IGES_GROUP_COUNT };
extern const iges_field iges_extra_groups[IGES_GROUP_COUNT]; /* Lists, each after its count. */

/* The parameters that a field which is no list or condition takes. */
static inline size_t field_width(const iges_field *field)
{
    return field->length.plus > 0 ? (size_t)field->length.plus : 1;
}

static inline bool field_is_hidden(const iges_field *field)
{
    return field->kind >= IGES_FIELD_COUNT && field->kind <= IGES_FIELD_PADDING;
}

typedef struct iges_visitor {
    /*
     * Parameters [index, index + count) belong to `field`. They lie past param_count where the
     * record ended early, until the entity has been decoded.
     */
    void (*run)(void *user, const iges_field *field, size_t index, size_t count);
    /*
     * Around each list of `count` items, and around each record in one (`list` is then NULL, and
     * `count` at least its members). Without these, a list of plain values comes as a single run.
     */
    void (*open)(void *user, const iges_field *list, size_t count);
    void (*close)(void *user);
    void *user;
} iges_visitor;

typedef struct iges_walk {
    size_t end;                 /* The index after the last parameter, or that of a bad count. */
    const iges_field *stuck;    /* The count or list that does not fit the data, or NULL. */
    double wanted;              /* The parameters that such a list needs, at least. */
    const iges_field *left_out; /* An optional list that is not there, or NULL. */
} iges_walk;

/* Visits the parameters from `start` on. The work is linear in their number, whatever they say. */
iges_walk iges_walk_fields(const iges_model *model, const iges_entity *entity,
                           const iges_field *fields, size_t start, const iges_visitor *visitor);

/*
 * Visits each parameter that points to an entity which exists: the entity's own, as far as they
 * could be read, and with `extras` those of the two groups. In a SIGNED field it is negated.
 */
typedef void iges_pointer_fn(void *user, const iges_field *field, size_t index,
                             const iges_entity *target);
void iges_entity_visit_pointers(const iges_model *model, const iges_entity *entity, bool extras,
                                iges_pointer_fn *visit, void *user);

/* One of the extra groups, as a run of pointers. */
typedef struct iges_group {
    size_t start, count;
} iges_group;

typedef struct iges_extras {
    iges_group groups[IGES_GROUP_COUNT];
    size_t end; /* What follows is surplus. */
} iges_extras;

iges_extras iges_entity_extras(const iges_entity *entity);

/* The Directory Entry fields that may be pointers. */
typedef struct iges_directory_pointer {
    const char *name;
    size_t offset; /* In iges_directory. */
    int sign;      /* Of a value that is a pointer. */
    iges_targets targets;
} iges_directory_pointer;

enum { IGES_STRUCTURE_POINTER = 0, IGES_MATRIX_POINTER = 4, IGES_DIRECTORY_POINTER_COUNT = 7 };
extern const iges_directory_pointer iges_directory_pointers[IGES_DIRECTORY_POINTER_COUNT];

/* The DE number in such a field, or 0 if it holds none. */
static inline iges_de directory_pointer(const iges_directory *directory,
                                        const iges_directory_pointer *field)
{
    int64_t value = *(const int32_t *)((const char *)directory + field->offset);
    value *= field->sign;
    return value > 0 && value <= INT32_MAX ? (iges_de)value : 0;
}

#endif
