/* The entities of a model: directory data, pointers and parameters. */
#ifndef IGESKIT_ENTITY_H
#define IGESKIT_ENTITY_H

#include <igeskit/model.h>

IGES_BEGIN_DECLS

/** What an entity is to a user. */
typedef enum iges_class {
    IGES_CLASS_OTHER = 0,
    IGES_CLASS_POINT = 1,   /**< 116, 132, and 106 forms 1 to 3. */
    IGES_CLASS_CURVE = 2,   /**< What iges_model_get_curve() takes. */
    IGES_CLASS_SURFACE = 3, /**< What iges_model_get_surface() takes. */
    IGES_CLASS_FACE = 4,    /**< 143, 144, 510, and 108 with a boundary. */
    IGES_CLASS_SOLID = 5    /**< 150 to 168, 180, 182, 184, 186 and 430. */
} iges_class;

/**
 * Directory Entry fields as the file has them: a negative number is a negated pointer. A pointer
 * that was dropped with a warning is 0.
 */
typedef struct iges_directory {
    int32_t structure, line_font, level, view, matrix, label_display;
    int32_t line_weight, color, subscript;
    uint8_t blank, subordinate, use, hierarchy; /**< The four parts of the status number. */
} iges_directory;

typedef struct iges_entity_info {
    size_t size;
    iges_de de;
    int type, form;
    iges_class entity_class;
    const char *kind;      /**< The type's name, such as "Surface of Revolution". */
    const char *form_name; /**< Such as "torus"; NULL if the form has no name. */
    const char *name;      /**< From a 406 form 15, or a definition's own; else NULL. */
    char label[32];        /**< UTF-8, trimmed; empty if there is none. */
    int64_t line;          /**< Where its parameters start in the file, or 0. */
    iges_directory directory;
    iges_color color;
    bool visible;
    bool broken; /**< It cannot be used, by its own fault or through an entity that it needs. */
} iges_entity_info;

IGES_API size_t iges_model_count_entities(const iges_model *model);

/** Fails with IGES_ERR_NOT_FOUND. Broken entities are described too. */
IGES_API iges_status iges_model_get_entity(const iges_model *model, iges_de de,
                                           iges_entity_info *info, iges_error *error);

/**
 * The entities that `de` points to, from its parameters and then its Directory Entry, each once.
 * Writes up to `capacity` of them and sets `count` to how many there are.
 */
IGES_API iges_status iges_model_list_refs(const iges_model *model, iges_de de, iges_de *refs,
                                          size_t capacity, size_t *count, iges_error *error);

/** The levels that `de` is on, in the same way: one, or those of a 406 form 1. */
IGES_API iges_status iges_model_list_levels(const iges_model *model, iges_de de, int32_t *levels,
                                            size_t capacity, size_t *count, iges_error *error);

/** The entity's matrix and the rest of its chain, multiplied out; the identity if it has none. */
IGES_API iges_status iges_model_get_transform(const iges_model *model, iges_de de,
                                              iges_transform *transform, iges_error *error);

typedef enum iges_value_kind {
    IGES_VALUE_NULL = 0, /**< A field that was left empty and has no default. */
    IGES_VALUE_INTEGER = 1,
    IGES_VALUE_REAL = 2,
    IGES_VALUE_TEXT = 3,
    IGES_VALUE_POINTER = 4, /**< A DE number in `integer`; 0 for none. */
    IGES_VALUE_LIST = 5,
    IGES_VALUE_RECORD = 6 /**< A list whose items have names. */
} iges_value_kind;

/** A node in a tree of parameters, shaped like JSON. */
typedef struct iges_value {
    iges_value_kind kind;
    int32_t line;     /**< For messages about a tree that you supply; else 0. */
    const char *name; /**< Its name within a record; else NULL. */
    size_t count;     /**< Items of a list or a record. */
    union {
        int64_t integer;
        double real;
        const char *text; /**< UTF-8. */
        const struct iges_value *items;
    } as;
} iges_value;

/**
 * An entity's parameters by name, as a record. Where the layout is unknown or does not fit the
 * data, the record holds one list, "raw". Release the whole tree with iges_params_free().
 */
IGES_API iges_status iges_params_create(const iges_model *model, iges_de de, iges_value **params,
                                        iges_error *error);

IGES_API void iges_params_free(iges_value *params);

/** The member of a record with this name, or NULL. */
IGES_API const iges_value *iges_value_find(const iges_value *record, const char *name);

IGES_END_DECLS

#endif
