/* --tree: what points to what. Each entity is opened once, so the output stays linear. */
#include "views.h"

#include <stdlib.h>

/* Deeper rows say their depth instead. */
enum { MAX_INDENT = 32 };

enum { POINTED_TO = 1, SHOWN = 2 };

typedef struct branch {
    iges_de de, parent;
    size_t depth;
} branch;

typedef struct walk {
    const page *shown;
    unsigned char *marks; /* For each entity. */
    branch *stack;
    size_t count, capacity;
    de_list refs;
} walk;

static void emit_row(emitter *to, branch at, const iges_entity_info *info, bool repeated)
{
    emit_record(to, NULL, EMIT_INLINE);
    emit_integer(to, "de", at.de);
    emit_nonzero(to, "parent", at.parent);
    emit_integer(to, "depth", (int64_t)at.depth);
    emit_integer(to, "type", info->type);
    emit_text(to, "kind", info->kind);
    emit_text(to, "name", info->name);
    emit_bool(to, "repeated", repeated);
    emit_end(to);
}

static void show_row(const page *shown, branch at, bool repeated)
{
    iges_entity_info info = entity_info(shown->model, at.de);
    buffer *out = &shown->out->pending;
    if (shown->rows) {
        emit_row(shown->rows, at, &info, repeated);
    } else {
        buffer_add_blanks(out, 2 * (at.depth < MAX_INDENT ? at.depth : MAX_INDENT));
        if (at.depth > MAX_INDENT)
            buffer_printf(out, "(depth %zu) ", at.depth);
        add_entity_title(out, &info);
        buffer_add_text(out, repeated ? " ...\n" : "\n");
    }
    output_drain(shown->out);
}

static void push(walk *tree, branch next)
{
    tree->stack = make_room(tree->stack, tree->count, &tree->capacity, sizeof next);
    tree->stack[tree->count++] = next;
}

static bool leads_up(const walk *tree, iges_de from, iges_de to)
{
    const iges_model *model = tree->shown->model;
    return entity_info(model, to).type == TYPE_ASSOCIATIVITY &&
           entity_info(model, from).type != TYPE_ASSOCIATIVITY;
}

static void show_from(walk *tree, iges_de root)
{
    push(tree, (branch){root});
    while (tree->count > 0) {
        branch at = tree->stack[--tree->count];
        unsigned char *mark = &tree->marks[de_index(at.de)];
        if ((*mark & SHOWN) || (at.parent != 0 && leads_up(tree, at.parent, at.de))) {
            size_t ref_count = 0;
            iges_model_list_refs(tree->shown->model, at.de, NULL, 0, &ref_count, NULL);
            show_row(tree->shown, at, ref_count > 0);
            continue;
        }
        *mark |= SHOWN;
        show_row(tree->shown, at, false);
        de_list_set_refs(&tree->refs, tree->shown->model, at.de);
        for (size_t i = tree->refs.count; i-- > 0;)
            push(tree, (branch){tree->refs.items[i], at.de, at.depth + 1});
    }
}

static void mark_pointed_to(walk *tree)
{
    const de_list *all = tree->shown->entities;
    for (size_t i = 0; i < all->count; i++) {
        de_list_set_refs(&tree->refs, tree->shown->model, all->items[i]);
        for (size_t j = 0; j < tree->refs.count; j++) {
            if (!leads_up(tree, all->items[i], tree->refs.items[j]))
                tree->marks[de_index(tree->refs.items[j])] |= POINTED_TO;
        }
    }
}

void show_tree(const page *shown)
{
    const de_list *entities = shown->entities;
    walk tree = {shown, allocate(iges_model_count_entities(shown->model), 1)};
    add_csv_header(shown, "de,parent,depth,type,kind,name,repeated");
    if (shown->to)
        emit_list(shown->to, "tree", EMIT_BLOCK);
    mark_pointed_to(&tree);
    for (size_t i = 0; i < entities->count; i++) {
        if (tree.marks[de_index(entities->items[i])] == 0)
            show_from(&tree, entities->items[i]);
    }
    /* A cycle has no root. */
    for (size_t i = 0; i < entities->count; i++) {
        if (!(tree.marks[de_index(entities->items[i])] & SHOWN))
            show_from(&tree, entities->items[i]);
    }
    if (shown->to)
        emit_end(shown->to);
    free(tree.refs.items);
    free(tree.stack);
    free(tree.marks);
}
