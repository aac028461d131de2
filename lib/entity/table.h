/* The entity table: what a model holds once it is read. */
#ifndef IGES_ENTITY_TABLE_H
#define IGES_ENTITY_TABLE_H

#include "base/inline.h"
#include "base/platform.h"
#include "format/entry.h"

/*
 * Unless an entity is broken, its first `own_count` parameters have the standard's layout for its
 * type and form: counts fit the data, defaults are filled in, numbers are finite, and each pointer
 * that it needs leads, without a cycle, to an unbroken entity of an allowed type. An optional
 * pointer is such a one or 0. Knots are in order, and axes and directions have a length.
 *
 * An entity can do without some of what it points to. These pointers are 0, or lead without a
 * cycle to an entity of an allowed type that may be broken:
 *   - the members of a 308, a 320, a group and a 402 form 9, and the items of a 184;
 *   - the two curves of a 142, of which at least one is good;
 *   - the parameter-space curves of a 141 and a 508;
 *   - the symbol of a 116 or a 132, the shape of a 125, and the parts of annotation and drawings.
 * Pointers that only mention an entity (see the schema) are 0, or lead to any entity at all.
 */
struct iges_model {
    iges_context *context;
    iges_arena arena;
    iges_global global;
    iges_entity_list entities;
    iges_diagnostics diagnostics;
    struct iges_editor *editor; /* NULL until the model is first changed. */

    /* By entity: its label as the options decoded it on reading, unless it was ASCII. */
    const char **labels;
    size_t label_count;

    /* The entities that came from other files, by index. Only their instances show them. */
    struct {
        size_t first, end;
    } external;

    /* Geometry that was asked for. It belongs to lib/model, which also sets `release`. */
    struct iges_model_cache {
        iges_mutex mutex;
        void *data;
        void (*release)(void *data);
        iges_arena copy_arena;     /* Arrays of definitions that the parameters do not hold */
        IGES_ARRAY(void *) copies; /* as they are borrowed, by entity. */
    } * cache;
};

/* A model without entities, whose Global section has the defaults. `options` may be NULL. */
iges_status iges_model_create_empty(const iges_options *options, iges_model **model,
                                    iges_error *error);

/* Lets each broken entity find the first error about it. */
void iges_model_index_faults(iges_model *model);

/* Forgets the geometry, after a change. */
void iges_model_drop_cache(iges_model *model);

/* NULL if there is no such entity. */
static inline const iges_entity *model_entity(const iges_model *model, iges_de de)
{
    bool exists = de > 0 && de % 2 == 1 && (size_t)de / 2 < model->entities.count;
    return exists ? &model->entities.items[de / 2] : NULL;
}

static inline bool entity_is_external(const iges_model *model, size_t index)
{
    return index >= model->external.first && index < model->external.end;
}

static inline iges_de entity_de(const iges_model *model, const iges_entity *entity)
{
    return (iges_de)(2 * (entity - model->entities.items) + 1);
}

static inline iges_place entity_place(const iges_model *model, const iges_entity *entity)
{
    return (iges_place){entity_de(model, entity), entity->type,
                        entity->line ? entity->line : entity->directory_line};
}

/* What a parameter with this value points to, or NULL for 0. */
static inline const iges_entity *param_target(const iges_model *model, double pointer)
{
    return model_entity(model, (iges_de)pointer);
}

/* What parameter `index` points to, or NULL for 0. */
static inline const iges_entity *entity_child(const iges_model *model, const iges_entity *entity,
                                              size_t index)
{
    return model_entity(model, (iges_de)entity->params[index]);
}

/* Fails with IGES_ERR_NOT_FOUND, or with IGES_ERR_BROKEN and the reason. */
iges_status iges_entity_require(const iges_model *model, iges_de de, const iges_entity **entity,
                                iges_error *error);

iges_status iges_entity_not_found(const iges_model *model, iges_de de, iges_error *error);

iges_class iges_entity_class(const iges_entity *entity);
const char *iges_entity_kind(const iges_entity *entity);
const char *iges_entity_name(const iges_model *model, const iges_entity *entity);
iges_color iges_entity_color(const iges_model *model, const iges_entity *entity);

/* The chain of matrices of an unbroken entity, multiplied out. */
iges_transform iges_entity_transform(const iges_model *model, const iges_entity *entity);

/* An unbroken 124 itself, followed by its own chain. */
iges_transform iges_entity_matrix(const iges_model *model, const iges_entity *matrix);

/* Visits the existing entities that its own parameters point to, as far as they could be read. */
typedef void iges_child_fn(void *user, const iges_entity *child);
void iges_entity_visit_children(const iges_model *model, const iges_entity *entity,
                                iges_child_fn *visit, void *user);

/* An unbroken 126 or 128, with the repairs that were reported on reading. A curve uses index 0. */
typedef struct iges_spline_view {
    int degree[2];
    size_t count[2];        /* Control points; count[1] is 1 on a curve. */
    const double *knots[2]; /* count + degree + 1 each. */
    iges_range range[2];    /* Not empty. */
    const double *weights;  /* Positive; NULL if they are to be taken as equal. */
    const double *points;   /* x, y, z each, not weighted, u running fastest. */
} iges_spline_view;

iges_spline_view iges_entity_spline(const iges_entity *entity);

/* Of a 126. An unbroken one of this kind has collapsed to a point, and has no such view. */
bool iges_spline_has_no_range(const iges_entity *curve);

/*
 * For a pass that is at entity `index` of a model that may be larger than the cache. Entities from
 * `end` on may be another thread's. Unless this is inlined early, GCC drops it for having no
 * effect.
 */
IGES_INLINE void model_fetch_ahead(const iges_model *model, size_t index, size_t end)
{
    enum { AHEAD = 6, MOST_VALUES = 40, MOST_SPELLINGS = 128 };
    if (index + AHEAD >= end)
        return;
    const iges_entity *entity = &model->entities.items[index + AHEAD];
    size_t count = entity->param_count;
    if (count == 0)
        return;
    iges_prefetch(entity->params, (count < MOST_VALUES ? count : MOST_VALUES) * sizeof(double));
    iges_prefetch(entity_spellings(entity), count < MOST_SPELLINGS ? count : MOST_SPELLINGS);
}

#endif
