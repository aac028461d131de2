/* Choosing entities. The values of one option add up; different options must all hold. */
#ifndef TOOLS_SELECTION_H
#define TOOLS_SELECTION_H

#include <igeskit/entity.h>

typedef struct number_range {
    int64_t first, last;
} number_range;

typedef struct number_set {
    number_range *ranges;
    size_t count, capacity;
} number_set;

typedef struct selection {
    number_set des, types, levels;
    unsigned classes; /* A bit for each iges_class. */
    const char **names;
    size_t name_count, name_capacity;
    bool visible;
} selection;

typedef struct de_list {
    iges_de *items; /* For free(). */
    size_t count, capacity;
} de_list;

/* Each takes the value of its option, or ends the run with a usage error. */
void selection_add_des(selection *chosen, const char *text);
void selection_add_types(selection *chosen, const char *text);
void selection_add_levels(selection *chosen, const char *text);
void selection_add_name(selection *chosen, const char *glob);

void selection_free(selection *chosen);

/* Whether any option but --visible was given. */
bool selection_names_entities(const selection *chosen);

/*
 * The entities that match, in the file's order: all of them if no option was given. A DE number
 * that the file lacks is reported as an error.
 */
de_list selection_apply(const selection *chosen, const iges_model *model, const char *file);

void de_list_add(de_list *list, iges_de de);

/* Replaces the contents of `refs` with the entities of the model that `de` points to. */
void de_list_set_refs(de_list *refs, const iges_model *model, iges_de de);

/* An entity's pointer to one of these leads up, to a group that it is in, and not down. */
#define TYPE_ASSOCIATIVITY 402

/* For each entity of the model, whether one of `roots` is made of it. For free(). */
bool *find_parts(const iges_model *model, const de_list *roots);

/* The same, counting the roots themselves. */
bool *find_involved(const iges_model *model, const de_list *roots);

/* Where an entity stands among those of its model, from 0, and back. */
static inline size_t de_index(iges_de de)
{
    return (size_t)de / 2;
}

static inline iges_de de_at(size_t index)
{
    return (iges_de)(2 * index + 1);
}

/* Describes an entity that is known to exist. */
iges_entity_info entity_info(const iges_model *model, iges_de de);

/* The levels that it is on, for free(). */
int32_t *entity_levels(const iges_model *model, iges_de de, size_t *count);

#endif
