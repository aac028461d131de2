/* Checks on colours, instances and B-rep lists. Indices count an entity's parameters from 0. */
#include "base/vector.h"
#include "entity/checks.h"
#include "entity/extent.h"
#include "format/global.h"
#include "format/text.h"

enum { INSTANCE_TYPE = 408, VERTEX_LIST_TYPE = 502, EDGE_SIZE = 5, USE_SIZE = 5 };

void iges_check_color(iges_checker *checker)
{
    /* 255 / 2.55 comes out a little above 100. */
    const double full = 100.001;
    const double *p = checker->entity->params;
    for (int i = 0; i < 3; i++) {
        if (p[i] < 0 || p[i] > full) {
            check_warn(checker, IGES_CODE("color-range"),
                       "its red, green and blue are %s, %s and %s, expected percentages; they were "
                       "cut to 0 to 100",
                       IGES_NUM(p[0]), IGES_NUM(p[1]), IGES_NUM(p[2]));
            return;
        }
    }
}

/* The unit that a 316 gives to lengths, unless that is the model's own; else NULL. */
static const char *other_length_unit(const iges_model *model, const iges_entity *units,
                                     double *scale)
{
    for (size_t at = 1; at < units->own_count; at += 3) {
        const uint8_t *spellings = entity_spellings(units) + at;
        if (!(spellings[0] & IGES_SPELT_TEXT) ||
            !iges_is_named(text_unbox(units->params[at]), "LENGTH"))
            continue;
        const char *name = spellings[1] & IGES_SPELT_TEXT ? text_unbox(units->params[at + 1]) : "";
        const iges_unit *unit = iges_unit_by_name(name);
        *scale = units->params[at + 2] != 0 ? units->params[at + 2] : 1;
        if (!unit || fabs(*scale * unit->mm / model->global.mm_per_unit - 1) > 1e-6)
            return name;
    }
    return NULL;
}

void iges_model_check_units(const iges_model *model, iges_reporter *reporter)
{
    enum { UNITS_TYPE = 316, MOST_UNITS = 100 };
    for (size_t i = 0; i < model->entities.count; i++) {
        const iges_entity *entity = &model->entities.items[i];
        if (entity->own_count == entity->param_count || entity->broken)
            continue;
        iges_group properties = iges_entity_extras(entity).groups[IGES_PROPERTIES];
        for (size_t k = 0; k < properties.count; k++) {
            const iges_entity *units = entity_child(model, entity, properties.start + k);
            double scale;
            const char *name = units && units->type == UNITS_TYPE && !units->broken &&
                                       units->params[0] <= MOST_UNITS
                                   ? other_length_unit(model, units, &scale)
                                   : NULL;
            if (name)
                iges_warn(
                    reporter, entity_place(model, entity), IGES_CODE("unit"),
                    "D%d gives it a unit of length of its own, %s \"%s\", which is not applied; "
                    "its numbers were taken in %s, as the file's others are",
                    entity_de(model, units), IGES_NUM(scale), IGES_EXCERPT(name, strlen(name)),
                    model->global.unit);
        }
    }
}

void iges_check_unplaced(iges_checker *checker)
{
    if (checker->entity->directory.matrix != 0)
        check_note(checker, IGES_CODE("nonstandard-use"), "this type may have no matrix");
}

void iges_check_idle_matrix(iges_checker *checker)
{
    if (checker->entity->directory.matrix == 0)
        return;
    iges_transform own = iges_entity_transform(checker->model, checker->entity);
    if (iges_transform_is_identity(&own))
        iges_check_unplaced(checker);
    else
        check_warn(checker, IGES_CODE("idle-matrix"),
                   "this type may have no matrix, so D%d is not applied",
                   checker->entity->directory.matrix);
}

void iges_check_subfigure(iges_checker *checker)
{
    const iges_entity *entity = checker->entity;
    bool is_unset = entity->type == 308 && entity->directory_line == 0 &&
                    entity_spellings(entity)[0] == IGES_SPELT_EMPTY;
    if (is_unset)
        check_repair(checker, 0, 0, IGES_SPELT_INTEGER);
    for (size_t i = 3; (is_unset || checker->reporter->strict) && i < entity->own_count; i++) {
        const iges_entity *member = entity_child(checker->model, entity, i);
        if (!member || member->broken || member->type != INSTANCE_TYPE)
            continue;
        const iges_entity *inner = entity_child(checker->model, member, 0);
        if (inner->type != entity->type || inner->params[0] < entity->params[0])
            continue;
        if (is_unset)
            check_repair(checker, 0, inner->params[0] + 1, IGES_SPELT_INTEGER);
        else {
            check_note(checker, IGES_CODE("flag-value"),
                       "its depth is %d, expected more than the %d of D%d, which it places",
                       (int)entity->params[0], (int)inner->params[0],
                       entity_de(checker->model, inner));
            return;
        }
    }
}

static bool check_scale(iges_checker *checker, size_t index)
{
    if (checker->entity->params[index] == 0)
        check_fail(checker, IGES_CODE("degenerate"),
                   "its scale is 0, expected another number, or an empty field for 1");
    return !checker->failed;
}

void iges_check_instance(iges_checker *checker)
{
    check_scale(checker, 4);
}

void iges_check_network_instance(iges_checker *checker)
{
    for (size_t axis = 0; axis < 3 && !checker->failed; axis++)
        check_scale(checker, 4 + axis);
}

/* The listed positions end an array's parameters. */
static void check_positions(iges_checker *checker, size_t first, double places)
{
    const iges_entity *entity = checker->entity;
    if (first < entity->own_count)
        iges_check_flag(checker, first - 1, "flag hide_positions", 0, 1);
    for (size_t i = first; i < entity->own_count; i++) {
        if (entity->params[i] < 1 || entity->params[i] > places) {
            check_warn(checker, IGES_CODE("array-position"),
                       "parameter %zu lists position %s, expected 1 to %s; it has no effect", i + 1,
                       IGES_NUM(entity->params[i]), IGES_NUM(places));
            return;
        }
    }
}

void iges_check_rectangular_array(iges_checker *checker)
{
    const double *p = checker->entity->params;
    if (check_scale(checker, 1) && iges_expect_positive(checker, 5, "number of columns") &&
        iges_expect_positive(checker, 6, "number of rows"))
        check_positions(checker, 12, p[5] * p[6]);
}

void iges_check_circular_array(iges_checker *checker)
{
    if (iges_expect_positive(checker, 1, "number of places"))
        check_positions(checker, 10, checker->entity->params[1]);
}

/* A pointer to a 502 or a 504 at `at`, and then an index in that list. */
static bool check_index(iges_checker *checker, size_t at)
{
    const iges_entity *list = entity_child(checker->model, checker->entity, at);
    int index = (int)checker->entity->params[at + 1], count = (int)list->params[0];
    if (index < 1 || index > count)
        check_fail(checker, IGES_CODE("bad-index"),
                   "parameter %zu is %d, expected 1 to %d for an item of D%d", at + 2, index, count,
                   entity_de(checker->model, list));
    return !checker->failed;
}

/* An infinite line is good as an edge, since the vertices cut it short. */
void iges_check_edge_list(iges_checker *checker)
{
    iges_check_idle_matrix(checker);
    for (size_t at = 1; at < checker->entity->own_count; at += EDGE_SIZE) {
        if (!check_index(checker, at + 1) || !check_index(checker, at + 3) ||
            !iges_expect_curve(checker, at, false))
            return;
        const iges_entity *curve = entity_child(checker->model, checker->entity, at);
        if (curve_is_unbounded(curve))
            check_note(checker, IGES_CODE("nonstandard-use"), "its curve D%d is unbounded",
                       entity_de(checker->model, curve));
    }
}

void iges_check_loop(iges_checker *checker)
{
    const iges_entity *entity = checker->entity;
    const double *p = entity->params;
    iges_check_idle_matrix(checker);
    for (size_t at = 1; at < entity->own_count; at += USE_SIZE + 2 * (size_t)p[at + 4]) {
        const iges_entity *list = entity_child(checker->model, entity, at + 1);
        int is_vertex = list->type == VERTEX_LIST_TYPE;
        if (p[at] != is_vertex)
            check_fail(checker, IGES_CODE("bad-flag"),
                       "parameter %zu (is_vertex) is %d, expected %d before a pointer to a %d",
                       at + 1, (int)p[at], is_vertex, list->type);
        if (checker->failed || !check_index(checker, at + 1))
            return;
        for (size_t k = 0; k < (size_t)p[at + 4]; k++)
            iges_check_spare_curve(checker, at + USE_SIZE + 2 * k + 1);
    }
}
