#include "common/type_counts.h"

#include <stdio.h>
#include <stdlib.h>

/* Types below this are counted in a table; the rare others are sorted. */
enum { COMMON_TYPES = 10000 };

static int compare_types(const void *a, const void *b)
{
    const type_count *first = a, *second = b;
    return (first->type > second->type) - (first->type < second->type);
}

/* Sorts, and folds equal types into one row. Returns how many rows there are. */
static size_t fold_types(type_count *types, size_t count)
{
    size_t kept = 0;
    qsort(types, count, sizeof *types, compare_types);
    for (size_t i = 0; i < count; i++) {
        if (kept > 0 && types[kept - 1].type == types[i].type)
            types[kept - 1].count += types[i].count;
        else
            types[kept++] = types[i];
    }
    return kept;
}

type_counts type_counts_create(const iges_model *model, const de_list *entities)
{
    size_t rows = COMMON_TYPES, capacity = COMMON_TYPES;
    type_counts counted = {.types = allocate(capacity, sizeof(type_count))};
    size_t count = entities ? entities->count : iges_model_count_entities(model);
    for (size_t i = 0; i < count; i++) {
        iges_entity_info info = entity_info(model, entities ? entities->items[i] : de_at(i));
        counted.broken_count += info.broken;
        if (info.type >= 0 && info.type < COMMON_TYPES) {
            type_count *row = &counted.types[info.type];
            *row = (type_count){info.type, info.kind, row->count + 1};
        } else {
            counted.types = make_room(counted.types, rows, &capacity, sizeof(type_count));
            counted.types[rows++] = (type_count){info.type, info.kind, 1};
        }
    }
    size_t used = 0;
    for (size_t i = 0; i < rows; i++) {
        if (counted.types[i].count > 0)
            counted.types[used++] = counted.types[i];
    }
    counted.type_count = fold_types(counted.types, used);
    return counted;
}

const type_count *type_counts_find(const type_counts *counted, int type)
{
    return bsearch(&(type_count){.type = type}, counted->types, counted->type_count,
                   sizeof(type_count), compare_types);
}

void type_counts_emit(const type_counts *counted, emitter *to)
{
    emit_record(to, "types", EMIT_INLINE);
    for (size_t i = 0; i < counted->type_count; i++) {
        char key[IGES_NUMBER_SIZE];
        snprintf(key, sizeof key, "%d", counted->types[i].type);
        emit_integer(to, key, (int64_t)counted->types[i].count);
    }
    emit_end(to);
}
