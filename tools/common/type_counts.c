#include "common/type_counts.h"

#include <stdio.h>
#include <stdlib.h>

static int compare_types(const void *a, const void *b)
{
    const type_count *first = a, *second = b;
    return (first->type > second->type) - (first->type < second->type);
}

/* Sorts the first `count` rows, and folds equal types into one. */
static void fold_types(type_counts *counted, size_t count)
{
    type_count *types = counted->types;
    qsort(types, count, sizeof *types, compare_types);
    counted->type_count = 0;
    for (size_t i = 0; i < count; i++) {
        if (counted->type_count > 0 && types[counted->type_count - 1].type == types[i].type)
            types[counted->type_count - 1].count += types[i].count;
        else
            types[counted->type_count++] = types[i];
    }
}

type_counts type_counts_create(const iges_model *model, const de_list *entities)
{
    size_t rows = 0, count = entities ? entities->count : iges_model_count_entities(model);
    type_counts counted = {.types = allocate(count, sizeof(type_count))};
    for (size_t i = 0; i < count; i++) {
        iges_entity_info info = entity_info(model, entities ? entities->items[i] : de_at(i));
        counted.broken_count += info.broken;
        type_count *row = type_counts_find(&counted, info.type);
        row = row ? row : &counted.types[rows++];
        *row = (type_count){info.type, info.kind, row->count + 1};
        if (rows > 2 * counted.type_count || i + 1 == count) {
            fold_types(&counted, rows);
            memset(counted.types + counted.type_count, 0,
                   (rows - counted.type_count) * sizeof *row);
            rows = counted.type_count;
        }
    }
    return counted;
}

type_count *type_counts_find(const type_counts *counted, int type)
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
