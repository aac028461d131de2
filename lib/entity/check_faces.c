/* Checks on boundaries and on the faces that they trim. Indices count from 0. */
#include "entity/checks.h"
#include "entity/extent.h"

enum { BOUNDARY_TYPE = 141, BOUNDED_SURFACE_TYPE = 143, FIRST_LOOP_AT = 3 };

void iges_check_boundary(iges_checker *checker)
{
    const iges_model *model = checker->model;
    const iges_entity *entity = checker->entity;
    if (iges_curve_is_void(model, entity))
        check_note(checker, IGES_CODE("nonstandard-use"), "the boundary has no curves");
    const iges_boundary_curve_item *item = NULL;
    for (size_t i = 0; i < (size_t)boundary_params(entity)->count; i++) {
        item = next_boundary_curve(entity, item);
        size_t at = (size_t)(&item->model_curve - entity->params);
        bool has_uv = item->count > 0;
        for (size_t k = 0; k < (size_t)item->count; k++)
            has_uv &= curve_can_bound(model, param_target(model, item->parameter_curves[k]));
        if (item->model_curve == 0)
            check_warn(checker, IGES_CODE("stray-pointer"),
                       "its model_curve %zu is 0, expected a curve; it is skipped", i + 1);
        if (has_uv || member_is_skipped(model, param_target(model, item->model_curve)))
            iges_check_spare_curve(checker, at);
        else if (!iges_expect_curve(checker, at, true))
            return;
        for (size_t k = 0; k < (size_t)item->count; k++)
            iges_check_spare_curve(checker, (size_t)(&item->parameter_curves[k] - entity->params));
    }
}

static const char *describe_curve(const iges_entity *curve)
{
    if (!curve || curve->broken)
        return curve ? "broken" : "missing";
    return curve_is_unbounded(curve) ? "unbounded" : "empty";
}

void iges_check_curve_on_surface(iges_checker *checker)
{
    const iges_model *model = checker->model;
    const iges_entity *in_parameters = entity_child(model, checker->entity, 2);
    const iges_entity *in_space = entity_child(model, checker->entity, 3);
    if (!curve_can_bound(model, in_parameters) && !curve_can_bound(model, in_space)) {
        check_fail(checker, IGES_CODE("needs-broken"),
                   "its parameter_curve is %s and its model_curve %s; it needs one of them",
                   describe_curve(in_parameters), describe_curve(in_space));
        return;
    }
    iges_check_spare_curve(checker, 2);
    iges_check_spare_curve(checker, 3);
}

void iges_check_trimmed_surface(iges_checker *checker)
{
    const double *p = checker->entity->params;
    if (p[1] == 0 && p[3] != 0)
        check_note(checker, IGES_CODE("flag-value"),
                   "it is flagged to have no outer boundary, but has one");
}

/* A 141 or a 142 names its surface again. */
static void note_other_surface(iges_checker *checker, const iges_entity *surface,
                               const iges_entity *loop)
{
    const iges_model *model = checker->model;
    const iges_entity *own = entity_child(model, loop, loop->type == BOUNDARY_TYPE ? 2 : 1);
    if (own != surface)
        check_note(checker, IGES_CODE("nonstandard-use"),
                   "its boundary D%d is given on D%d, expected on its own surface D%d",
                   entity_de(model, loop), entity_de(model, own), entity_de(model, surface));
}

/* Types 143, 144 and 510. */
void iges_check_face(iges_checker *checker)
{
    enum { TRIMMED_SURFACE_TYPE = 144, LOOP_TYPE = 508 };
    const iges_model *model = checker->model;
    const iges_entity *face = checker->entity;
    const iges_entity *surface = entity_child(model, face, face->type == BOUNDED_SURFACE_TYPE);
    if (surface->type == BOUNDED_SURFACE_TYPE || surface->type == TRIMMED_SURFACE_TYPE)
        check_warn(
            checker, IGES_CODE("trimmed-twice"),
            "its surface D%d is trimmed itself, expected a whole one; both trims were applied",
            entity_de(model, surface));
    size_t loops = 0;
    for (size_t i = FIRST_LOOP_AT; i < face->own_count; i++) {
        const iges_entity *loop = entity_child(model, face, i);
        loops += loop && !iges_curve_is_void(model, loop);
        if (loop && loop->type != LOOP_TYPE && checker->reporter->strict)
            note_other_surface(checker, surface, loop);
    }
    bool lacks_outer = face->type == TRIMMED_SURFACE_TYPE && face->params[FIRST_LOOP_AT] == 0;
    bool unbounded = (loops == 0 || lacks_outer) && iges_surface_is_unbounded(model, surface);
    if (unbounded && loops == 0)
        check_fail(checker, IGES_CODE("no-boundary"),
                   "it has no boundary, and its surface D%d is unbounded",
                   entity_de(model, surface));
    else if (unbounded)
        check_warn(checker, IGES_CODE("no-boundary"),
                   "it has no outer boundary, and its surface D%d is unbounded; its inner "
                   "boundaries were taken to enclose it",
                   entity_de(model, surface));
    else if (lacks_outer && face->params[1] != 0)
        check_warn(checker, IGES_CODE("no-boundary"),
                   "it is flagged to have an outer boundary, but has none; the edge of its "
                   "surface was taken");
}
