/*
 * Building and changing models. definition.h does the same for each kind of geometry, by struct.
 *
 * Checks.  A change goes through the checks that a file does. Whatever a strict reading would
 *          newly report is refused with IGES_ERR_INVALID, and so is a change that would break an
 *          entity which depends on it. A call that fails leaves the model as it was. Faults
 *          in the shape of a loop or a profile show only when a scene or a solid is built.
 * Effects. What depends on a changed entity follows it. Every change ends the loan of all that was
 *          borrowed from the model, and no other thread may use the model meanwhile. What
 *          was made from it, such as a scene, may then only be freed.
 * Numbers. Entities are appended and never renumbered. Some calls append helpers too, such as a
 *          name, so use the DE number that comes back. To drop entities, write a selection.
 * Cost.    Adding takes time for what is added; setting, for the entity and what depends on it.
 */
#ifndef IGESKIT_EDIT_H
#define IGESKIT_EDIT_H

#include <igeskit/entity.h>

IGES_BEGIN_DECLS

/** A model without entities, in millimetres. */
IGES_API iges_status iges_model_create(const iges_options *options, iges_model **model,
                                       iges_error *error);

/** Members of iges_global. NULL or 0 leaves one as it is, and "" clears a text. */
typedef struct iges_global_def {
    size_t size;
    const char *start;
    const char *product, *file_name, *system, *exporter, *receiver_product;
    const char *author, *organization, *protocol;
    const char *written, *modified; /**< As YYYYMMDD.HHNNSS. The library never reads the clock. */
    const char *unit;               /**< Says what the coordinates mean, and converts nothing. */
    double scale, resolution, max_coordinate, max_line_width;
    int line_weight_steps, drafting_standard;
} iges_global_def;

IGES_API iges_status iges_model_set_global(iges_model *model, const iges_global_def *def,
                                           iges_error *error);

/** An entity of any type. */
typedef struct iges_entity_def {
    size_t size;
    int type;
    int form; /**< Default: 0, or what the parameters call for, as on a mirroring matrix. */
    /**
     * A record as from iges_params_create(), which is copied. What has a default may be left out,
     * and an integer may stand for a real or a pointer.
     */
    const iges_value *params;
    const iges_directory *directory; /**< Default: all 0, or on setting, what the entity has. */
    const char *label;               /**< Up to 8 characters. Default: likewise. */
    iges_de de;   /**< What the pointers of the same call know it by. Default: its new number. */
    int64_t line; /**< Of your input, for messages. */
    /** Findings up to this severity go to the model's diagnostics, and do not fail the call. */
    iges_severity tolerated;
    /**
     * For a copy: infer no form, and do not flag what it points to as subordinate. Where errors are
     * tolerated too, raw parameters of a known type count as cut off, as they were in their file.
     */
    bool verbatim;
} iges_entity_def;

/** Append an entity and set `de`, which may be NULL. */
IGES_API iges_status iges_model_add_entity(iges_model *model, const iges_entity_def *def,
                                           iges_de *de, iges_error *error);

/**
 * Append `count` entities, which may point to one another in any order. They get consecutive
 * numbers, from `first`, which may be NULL. Messages use the numbers that they would have got.
 */
IGES_API iges_status iges_model_add_entities(iges_model *model, const iges_entity_def *defs,
                                             size_t count, iges_de *first, iges_error *error);

/** Replace an entity, perhaps by one of another type. Its name goes with its old parameters. */
IGES_API iges_status iges_model_set_entity(iges_model *model, iges_de de,
                                           const iges_entity_def *def, iges_error *error);

/** Replace the Directory Entry fields: level, blank status, a matrix to share, and so on. */
IGES_API iges_status iges_model_set_directory(iges_model *model, iges_de de,
                                              const iges_directory *directory, iges_error *error);

/** Place an entity by a Type 124 of its own, in place of any chain. NULL takes it away. */
IGES_API iges_status iges_model_set_transform(iges_model *model, iges_de de,
                                              const iges_transform *transform, iges_error *error);

/**
 * Name an entity by a 406 form 15; NULL or "" takes the name away. The text is UTF-8, though only
 * ASCII conforms. IGES_ERR_UNSUPPORTED if the entity's parameters are raw.
 */
IGES_API iges_status iges_model_set_name(iges_model *model, iges_de de, const char *name,
                                         iges_error *error);

/** Colour an entity, by number or by a Type 314. A colour that is not `set` takes it away. */
IGES_API iges_status iges_model_set_color(iges_model *model, iges_de de, iges_color color,
                                          iges_error *error);

IGES_END_DECLS

#endif
