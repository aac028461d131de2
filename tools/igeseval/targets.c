#include "targets.h"

#include "common/load.h"
#include "common/report.h"

#include <math.h>
#include <stdlib.h>

enum {
    TYPE_BREP = 186,
    TYPE_SUBFIGURE = 308,
    TYPE_NETWORK = 320,
    TYPE_FACE = 510,
    TYPE_SHELL = 514
};

const iges_source *source_of(const iges_scene *scene, shape_kind kind, size_t index)
{
    if (kind == ON_FACE)
        return iges_scene_get_face_source(scene, index);
    if (kind == ON_WIRE)
        return &iges_scene_get_wire(scene, index)->source;
    return &iges_scene_get_point_set(scene, index)->source;
}

size_t count_shapes(const iges_scene *scene, shape_kind kind)
{
    if (kind == ON_FACE)
        return iges_scene_count_faces(scene);
    return kind == ON_WIRE ? iges_scene_count_wires(scene) : iges_scene_count_point_sets(scene);
}

iges_de to_de(const iges_model *model, double value)
{
    bool exists = value >= 1 && value < 2 * (double)iges_model_count_entities(model);
    return exists && fmod(value, 2) == 1 ? (iges_de)value : 0;
}

static bool is_shell_or_face(int type)
{
    return type == TYPE_SHELL || type == TYPE_FACE;
}

/* Whether results name its members, which it shows once each. */
static bool is_holder(const iges_entity_info *info)
{
    int type = info->type, form = info->form;
    bool is_group =
        type == TYPE_ASSOCIATIVITY && (form == 1 || form == 7 || form == 14 || form == 15);
    return !info->broken && (is_group || type == TYPE_BREP || type == TYPE_SHELL ||
                             type == TYPE_SUBFIGURE || type == TYPE_NETWORK);
}

/* A B-rep stands for all its faces, since it orients them; others, for members without a root. */
static void claim_members(const iges_model *model, iges_de root, iges_de *roots)
{
    de_list pending = {0}, refs = {0};
    de_list_add(&pending, root);
    while (pending.count > 0) {
        iges_entity_info holder = entity_info(model, pending.items[--pending.count]);
        if (!is_holder(&holder))
            continue;
        bool orients = holder.type == TYPE_BREP || holder.type == TYPE_SHELL;
        de_list_set_refs(&refs, model, holder.de);
        for (size_t i = 0; i < refs.count; i++) {
            iges_de member = refs.items[i], *own = &roots[de_index(member)];
            if (orients ? *own == root || !is_shell_or_face(entity_info(model, member).type)
                        : *own != 0)
                continue;
            *own = root;
            de_list_add(&pending, member);
        }
    }
    free(pending.items);
    free(refs.items);
}

/* Selects what stands for the entities that the table names, as far as the options allow. */
static void select_named(session *run, target_list *targets)
{
    size_t entity_count = iges_model_count_entities(run->model);
    de_list chosen =
        load_selection(&run->asked->options, run->model, run->asked->file, IGES_SELECT_MATCHES);
    iges_de *roots = targets->roots = allocate(entity_count, sizeof *roots);
    for (size_t i = 0; i < chosen.count; i++)
        roots[de_index(chosen.items[i])] = chosen.items[i];
    for (size_t i = 0; i < chosen.count; i++)
        if (roots[de_index(chosen.items[i])] == chosen.items[i])
            claim_members(run->model, chosen.items[i], roots);
    free(chosen.items);

    bool *taken = allocate(entity_count, sizeof *taken);
    for (size_t i = 0; i < run->input.count; i++) {
        iges_de de = to_de(run->model, table_row(&run->input, i)[COLUMN_DE]);
        iges_de root = de != 0 ? roots[de_index(de)] : 0;
        if (root == 0 || taken[de_index(root)])
            continue;
        taken[de_index(root)] = true;
        de_list_add(&run->selected, root);
    }
    free(taken);
}

static int compare_targets(const void *a, const void *b)
{
    const target *first = a, *second = b;
    if (first->de != second->de)
        return first->de < second->de ? -1 : 1;
    if (first->instance != second->instance)
        return first->instance < second->instance ? -1 : 1;
    return (first->side > second->side) - (first->side < second->side);
}

static target target_of(const session *run, const iges_de *roots, shape_kind kind, size_t index)
{
    const iges_source *source = source_of(run->scene, kind, index);
    size_t side = kind == ON_FACE && run->sides ? run->sides[index] : 0;
    if (!roots)
        return (target){source->de, source->instance, side, kind, index};
    if (roots[de_index(source->de)] == source->root)
        return (target){source->de, 0, side, kind, index};
    return (target){source->root, 0, 0, kind, index};
}

target_list targets_make(session *run)
{
    const request *asked = run->asked;
    target_list targets = {0};
    if (run->input.present[COLUMN_INSTANCE] || options_need_bodies(&asked->options)) {
        session_set_scene(run, load_scene(&asked->options, run->model, asked->file));
    } else {
        select_named(run, &targets);
        session_set_scene(run,
                          load_scene_of(&asked->options, run->model, asked->file, &run->selected));
    }
    report_finish();
    for (shape_kind kind = ON_FACE; run->scene && kind <= ON_WIRE; kind++) {
        for (size_t i = 0; i < count_shapes(run->scene, kind); i++) {
            targets.items =
                make_room(targets.items, targets.count, &targets.capacity, sizeof(target));
            targets.items[targets.count++] = target_of(run, targets.roots, kind, i);
        }
    }
    if (targets.count > 1)
        qsort(targets.items, targets.count, sizeof(target), compare_targets);
    return targets;
}

void targets_free(target_list *targets)
{
    free(targets->items);
    free(targets->roots);
}

static size_t count_before(const target_list *targets, target key)
{
    size_t low = 0, high = targets->count;
    while (low < high) {
        size_t middle = low + (high - low) / 2;
        if (compare_targets(&targets->items[middle], &key) < 0)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

/* An empty cell gives 0, and one that is no whole number matches nothing. */
static size_t to_number(double cell)
{
    if (isnan(cell))
        return 0;
    return cell >= 0 && cell < UINT32_MAX && cell == floor(cell) ? (size_t)cell : SIZE_MAX;
}

/* Among those of an entity; NULL, with `error`, unless the cells name exactly one. */
static const target *choose(const target_list *targets, iges_de de, const double *cells,
                            iges_error *error)
{
    size_t instance = to_number(cells[COLUMN_INSTANCE]), side = to_number(cells[COLUMN_SIDE]);
    size_t first = count_before(targets, (target){de, instance, 0});
    size_t count = count_before(targets, (target){de, instance, SIZE_MAX}) - first;
    size_t side_count = count > 0 ? targets->items[first + count - 1].side : 0;
    if (side > 0 ? side <= side_count : count == 1)
        return &targets->items[side > 0 ? first + side - 1 : first];
    if (count == 0 && !isnan(cells[COLUMN_INSTANCE]))
        set_error(error, IGES_ERR_NOT_FOUND, 0,
                  "it is no face or curve of instance %.10g; give the selection that the table "
                  "was made with, or leave out the column instance",
                  cells[COLUMN_INSTANCE]);
    else if (count == 0)
        set_error(error, IGES_ERR_KIND, 0, "it is no face or curve that can be evaluated");
    else if (side_count > 0)
        set_error(error, IGES_ERR_KIND, 0,
                  "the row needs a column side with a number from 1 to %zu", side_count);
    else if (side > 0)
        set_error(error, IGES_ERR_KIND, 0, "it is no primitive solid, so it has no side %.10g",
                  cells[COLUMN_SIDE]);
    else
        set_error(
            error, IGES_ERR_KIND, 0,
            "it has several faces or curves; name one of them, or select it and give parameters "
            "without a de to have them on each");
    return NULL;
}

const target *targets_find(const target_list *targets, const session *run, size_t row)
{
    const double *cells = table_row(&run->input, row);
    iges_de de = to_de(run->model, cells[COLUMN_DE]);
    if (de != 0 && targets->roots && targets->roots[de_index(de)] == 0)
        return NULL;
    iges_error error;
    const target *found = de != 0 ? choose(targets, de, cells, &error) : NULL;
    if (de == 0)
        set_error(&error, IGES_ERR_NOT_FOUND, 0, "there is no entity with the DE number %.10g",
                  cells[COLUMN_DE]);
    if (!found)
        session_report_row(run, row, de, error.status, error.message);
    return found;
}
