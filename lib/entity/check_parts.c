/* Checks that the curves which an entity is made of can serve. Indices count from 0. */
#include "base/vector.h"
#include "entity/checks.h"
#include "entity/extent.h"
#include "entity/status.h"

enum { COPIOUS_DATA_TYPE = 106, CONNECT_POINT_TYPE = 132 };

static const char *describe_flaw(const iges_entity *curve)
{
    return curve_is_unbounded(curve) ? "is unbounded" : "holds no curve";
}

bool iges_expect_curve(iges_checker *checker, size_t index, bool bounded)
{
    const iges_model *model = checker->model;
    const iges_entity *curve = entity_child(model, checker->entity, index);
    if (!curve)
        return true;
    if (iges_curve_is_void(model, curve) || (bounded && curve_is_unbounded(curve)))
        check_fail(checker, IGES_CODE("unfit-curve"), "D%d (%d) %s, expected a%s curve",
                   entity_de(model, curve), curve->type, describe_flaw(curve),
                   bounded ? " bounded" : "");
    else if (curve->type == COPIOUS_DATA_TYPE && iges_entity_class(curve) == IGES_CLASS_POINT)
        check_note(checker, IGES_CODE("nonstandard-use"),
                   "D%d is a set of loose points, expected a curve", entity_de(model, curve));
    return !checker->failed;
}

void iges_check_spare_curve(iges_checker *checker, size_t index)
{
    const iges_model *model = checker->model;
    const iges_entity *curve = entity_child(model, checker->entity, index);
    if (curve && !curve->broken && !curve_can_bound(model, curve))
        check_warn(checker, IGES_CODE("unfit-curve"),
                   "D%d (%d) %s, expected a bounded curve; the other kind of curve is used",
                   entity_de(model, curve), curve->type, describe_flaw(curve));
}

/* Only gaps that the file's resolution and the rounding of printed digits cannot explain. */
static void note_gap(iges_checker *checker)
{
    const double printed_digits = 1e-6;
    const iges_model *model = checker->model;
    const iges_entity *entity = checker->entity, *previous = NULL;
    iges_vec3 before[2] = {{0}}, ends[2];
    for (size_t i = 1; i < entity->own_count; i++) {
        const iges_entity *member = entity_child(model, entity, i);
        if (member_is_skipped(model, member))
            continue;
        if (!iges_curve_find_ends(model, member, ends)) {
            previous = NULL;
            continue;
        }
        if (entity->directory.use == IGES_USE_PARAMETRIC)
            ends[0].z = ends[1].z = 0;
        double gap = vec3_distance(before[1], ends[0]);
        double reach = iges_max(vec3_length(before[0]), vec3_length(ends[0]));
        if (previous && gap > model->global.resolution &&
            gap > printed_digits * iges_max(reach, vec3_length(ends[1]))) {
            check_note(checker, IGES_CODE("composite-gap"),
                       "its member D%d starts %s from the end of D%d, expected them to meet",
                       entity_de(model, member), IGES_ROUNDED(gap, 3), entity_de(model, previous));
            return;
        }
        previous = member;
        memcpy(before, ends, sizeof before);
    }
}

void iges_check_composite(iges_checker *checker)
{
    const iges_entity *entity = checker->entity;
    size_t curves = 0, composites = 0, connect_points = 0;
    for (size_t i = 1; i < entity->own_count; i++) {
        const iges_entity *member = entity_child(checker->model, entity, i);
        bool skipped = member_is_skipped(checker->model, member);
        if (!member) {
            check_warn(checker, IGES_CODE("stray-pointer"),
                       "its member %zu is 0, expected a curve; it is skipped", i);
            continue;
        }
        if (!skipped && !iges_expect_curve(checker, i, true))
            return;
        curves += !skipped;
        composites += member->type == entity->type;
        connect_points += member->type == CONNECT_POINT_TYPE;
    }
    bool is_connector = entity->params[0] == 2 && connect_points == 2;
    if (curves == 0 && !is_connector)
        check_fail(checker, IGES_CODE("degenerate"),
                   "it has no curve among its members, expected at least one");
    else if (composites > 0)
        check_note(checker, IGES_CODE("nonstandard-use"), "a member is itself a composite curve");
    if (checker->reporter->strict)
        note_gap(checker);
}

/* A line goes on and an arc goes round, so on those the range may lie outside the base's own. */
void iges_check_offset_base(iges_checker *checker)
{
    enum { BASE_AT = 0, FUNCTION_AT = 2, RANGE_AT = 12 };
    const iges_entity *entity = checker->entity;
    iges_extent base;
    if (!iges_expect_curve(checker, BASE_AT, false) ||
        !iges_expect_curve(checker, FUNCTION_AT, false) ||
        !iges_curve_find_extent(checker->model, entity_child(checker->model, entity, BASE_AT),
                                &base))
        return;
    iges_range given = {entity->params[RANGE_AT], entity->params[RANGE_AT + 1]};
    double usable = base.period > 0
                        ? base.period
                        : range_clamp(base.range, given.max) - range_clamp(base.range, given.min);
    if (!base.straight && usable <= (1 - IGES_OFFSET_OVERSHOOT) * range_width(given))
        check_fail(checker, IGES_CODE("offset-range"),
                   "its range is [%s, %s], expected a part of its base's [%s, %s]",
                   IGES_NUM(given.min), IGES_NUM(given.max), IGES_NUM(base.range.min),
                   IGES_NUM(base.range.max));
}

void iges_check_rails(iges_checker *checker)
{
    if (iges_expect_curve(checker, 0, true))
        iges_expect_curve(checker, 1, true);
}

void iges_check_swept_curve(iges_checker *checker)
{
    iges_expect_curve(checker, 0, true);
}

void iges_check_plane_boundary(iges_checker *checker)
{
    iges_expect_curve(checker, 4, true);
}
