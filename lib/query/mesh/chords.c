/*
 * A chord is an edge of a triangle between two shared positions. Faces are meshed apart, so two of
 * them may draw the same chord, as when both cut the same corner off their common edge. Four
 * triangles would then meet on one edge, so both faces are meshed again without it. The same goes
 * for two straight edges between the same vertices, where a solid touches itself.
 */
#include "base/random.h"
#include "query/mesh/part.h"

#include <stdlib.h>

/* An open hash table of chords. No chord has the key 0. */
typedef struct chord_table {
    uint64_t *keys;
    uint8_t *counts;
    size_t mask;
} chord_table;

enum { CROWDED = 3 };

static size_t slot_of(const chord_table *table, uint64_t key)
{
    uint64_t state = key;
    size_t slot = (size_t)iges_random_next(&state) & table->mask;
    while (table->keys[slot] != key && table->keys[slot] != 0)
        slot = (slot + 1) & table->mask;
    return slot;
}

/* The edge that starts at one of a face's triangle corners; 0 if it is no chord. */
static uint64_t chord_at(const iges_face_mesh *face, size_t corner)
{
    uint32_t a = face->vertices[face->triangles[corner]].position;
    uint32_t b =
        face->vertices[face->triangles[corner % 3 == 2 ? corner - 2 : corner + 1]].position;
    return (a | b) & IGES_OWN_POINT ? 0 : chord_key(a, b);
}

/* Whether any chord is crowded. */
static bool count_chords(const iges_part_mesh *part, const chord_table *table)
{
    bool crowded = false;
    for (size_t i = 0; i < part->part->face_count; i++) {
        const iges_face_mesh *face = &part->faces[i];
        for (size_t corner = 0; corner < 3 * face->triangle_count; corner++) {
            uint64_t key = chord_at(face, corner);
            if (key == 0)
                continue;
            size_t slot = slot_of(table, key);
            table->keys[slot] = key;
            table->counts[slot] += table->counts[slot] < CROWDED;
            crowded |= table->counts[slot] == CROWDED;
        }
    }
    return crowded;
}

static int compare_keys(const void *a, const void *b)
{
    uint64_t x = *(const uint64_t *)a, y = *(const uint64_t *)b;
    return (x > y) - (x < y);
}

bool iges_chord_is_among(const uint64_t *keys, size_t count, uint64_t key)
{
    return count > 0 && bsearch(&key, keys, count, sizeof key, compare_keys);
}

static bool forbid_crowded(iges_face_mesh *face, const chord_table *table, iges_context *context)
{
    size_t known = face->forbidden.count;
    for (size_t corner = 0; corner < 3 * face->triangle_count; corner++) {
        uint64_t key = chord_at(face, corner);
        if (key == 0 || table->counts[slot_of(table, key)] < CROWDED)
            continue;
        if (iges_chord_is_among(face->forbidden.items, known, key))
            face->crowded = true;
        else if (!IGES_PUSH(context, &face->forbidden, key))
            return false;
    }
    if (face->forbidden.count > known) {
        qsort(face->forbidden.items, face->forbidden.count, sizeof(uint64_t), compare_keys);
        face->stale = true;
    }
    return true;
}

bool iges_forbid_shared_chords(iges_part_mesh *part, iges_context *context)
{
    /* A face with n points on its edges is planar as a graph, so it has fewer than 3 n chords. */
    size_t most = 0, size = 2;
    for (size_t i = 0; i < part->part->face_count; i++) {
        most += 3 * (part->faces[i].vertex_count - part->faces[i].point_count);
        part->faces[i].crowded = false;
    }
    while (size <= most)
        size *= 2;

    chord_table table = {iges_alloc_zeroed(context, size, sizeof *table.keys),
                         iges_alloc_zeroed(context, size, sizeof *table.counts), size - 1};
    bool done = table.keys && table.counts;
    if (done && count_chords(part, &table)) {
        for (size_t i = 0; done && i < part->part->face_count; i++)
            done = forbid_crowded(&part->faces[i], &table, context);
    }
    iges_free(table.keys);
    iges_free(table.counts);
    return done;
}
