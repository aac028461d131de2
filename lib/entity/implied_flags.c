/* Flags that only repeat what the parameters show. Other programs go by them. */
#include "entity/named_params.h"
#include "entity/status.h"

enum { UNKNOWN = -1 };

/* Of the size of a control net: what is rounding, and what is more than printed digits explain. */
static const double SURELY_ZERO = 1e-9, SURELY_APART = 1e-5;

typedef struct flag_finder {
    const iges_model *model;
    iges_implied_flags *found;
    iges_spline_view net;
    double size;
} flag_finder;

static void imply(iges_implied_flags *found, const char *name, size_t index, int value)
{
    if (value != UNKNOWN)
        found->flags[found->count++] = (struct iges_implied_flag){name, index, value};
}

static iges_vec3 control_point(const iges_spline_view *net, size_t index)
{
    return vec3_load(net->points + 3 * index);
}

static int is_zero(const flag_finder *find, double length)
{
    if (length <= SURELY_ZERO * find->size)
        return find->size > 0 ? 1 : UNKNOWN;
    return length > iges_max(SURELY_APART * find->size, find->model->global.resolution) ? 0
                                                                                        : UNKNOWN;
}

/* The outermost control points are the ends only if the knots are clamped, and all used. */
static int is_closed(const flag_finder *find, int axis)
{
    const iges_spline_view *net = &find->net;
    size_t count = net->count[axis];
    if (net->knots[axis][0] != net->range[axis].min ||
        net->knots[axis][count + (size_t)net->degree[axis]] != net->range[axis].max)
        return UNKNOWN;
    size_t across = (count - 1) * (axis == 0 ? 1 : net->count[0]);
    size_t step = axis == 0 ? net->count[0] : 1;
    double gap = 0;
    bool same_weights = true;
    for (size_t i = 0, at = 0; i < net->count[1 - axis]; i++, at += step) {
        gap = iges_max(gap, vec3_distance(control_point(net, at), control_point(net, at + across)));
        same_weights &= !net->weights || net->weights[at] * net->weights[across] ==
                                             net->weights[at + across] * net->weights[0];
    }
    return same_weights ? is_zero(find, gap) : UNKNOWN;
}

/* A straight line lies in no one plane, so either flag is right for it. */
static int is_planar(const flag_finder *find, iges_vec3 *normal)
{
    const iges_spline_view *net = &find->net;
    iges_vec3 origin = control_point(net, 0), along = vec3(0, 0, 0), across = along;
    for (size_t i = 1; i < net->count[0]; i++) {
        iges_vec3 arm = vec3_sub(control_point(net, i), origin);
        along = vec3_length2(arm) > vec3_length2(along) ? arm : along;
    }
    along = vec3_direction(along);
    for (size_t i = 1; i < net->count[0]; i++) {
        iges_vec3 cross = vec3_cross(along, vec3_sub(control_point(net, i), origin));
        across = vec3_length2(cross) > vec3_length2(across) ? cross : across;
    }
    if (!(vec3_length(across) > SURELY_APART * find->size))
        return UNKNOWN;
    *normal = vec3_add(vec3_direction(across), vec3(0, 0, 0)); /* Adding 0 turns -0 into 0. */
    double height = 0;
    for (size_t i = 1; i < net->count[0]; i++)
        height = iges_max(height, fabs(vec3_dot(*normal, vec3_sub(control_point(net, i), origin))));
    bool is_all = net->range[0].min == net->knots[0][net->degree[0]] &&
                  net->range[0].max == net->knots[0][net->count[0]];
    int planar = is_zero(find, height);
    return planar == 0 && !is_all ? UNKNOWN : planar;
}

static void imply_by_net(flag_finder find, const iges_entity *entity)
{
    enum { PLANAR_AT = 2, CLOSED_AT = 3, CLOSED_U_AT = 4, CLOSED_V_AT = 5 };

    iges_box box = box_empty();
    for (size_t i = 0; i < find.net.count[0] * find.net.count[1]; i++)
        box = box_add(box, control_point(&find.net, i));
    find.size = box_diagonal(box);
    if (!isfinite(find.size))
        return;
    if (entity->type == 126) {
        imply(find.found, "planar", PLANAR_AT, is_planar(&find, &find.found->normal));
        imply(find.found, "closed", CLOSED_AT, is_closed(&find, 0));
    } else {
        imply(find.found, "closed_u", CLOSED_U_AT, is_closed(&find, 0));
        imply(find.found, "closed_v", CLOSED_V_AT, is_closed(&find, 1));
    }
}

/* Counts a 141's curves that have pcurves in counts[1], and the others in counts[0]. */
static void count_pcurves(const iges_entity *boundary, size_t counts[2])
{
    const iges_boundary_curve_item *item = NULL;
    for (size_t i = 0; i < (size_t)boundary_params(boundary)->count; i++) {
        item = next_boundary_curve(boundary, item);
        counts[item->count > 0]++;
    }
}

static int has_pcurves(const iges_model *model, const iges_entity *entity)
{
    size_t counts[2] = {0, 0};
    if (entity->type == 141)
        count_pcurves(entity, counts);
    else
        for (size_t i = 0; i < (size_t)bounded_params(entity)->count; i++)
            count_pcurves(param_target(model, bounded_params(entity)->boundaries[i]), counts);
    return (counts[0] > 0) == (counts[1] > 0) ? UNKNOWN : counts[1] > 0;
}

/* The numbered colours are the corners of the colour cube. Of two as near, the entity's stays. */
static int nearest_color(const iges_model *model, const iges_entity *definition)
{
    iges_entity probe = {.directory.color = -entity_de(model, definition)};
    iges_color wanted = iges_entity_color(model, &probe);
    int nearest = 0;
    double least = INFINITY;
    for (probe.directory.color = 1; probe.directory.color <= 8; probe.directory.color++) {
        iges_color color = iges_entity_color(model, &probe);
        double distance = fabs(color.r - wanted.r) + fabs(color.g - wanted.g) +
                          fabs(color.b - wanted.b) -
                          (probe.directory.color == definition->directory.color ? SURELY_APART : 0);
        nearest = distance < least ? probe.directory.color : nearest;
        least = iges_min(least, distance);
    }
    return nearest;
}

static int required_use(const iges_entity *entity)
{
    enum { ANNOTATION = 1, DEFINITION = 2, POSITIONAL = 4, CONSTRUCTION = 6 };
    switch (entity->type) {
    case 106:
        return entity->form == 40 ? ANNOTATION : 0;
    case 110:
        return entity->form == 2 ? CONSTRUCTION : 0;
    case 132:
        return POSITIONAL;
    case 184:
        return DEFINITION;
    case 404:
    case 410:
        return ANNOTATION;
    default:
        return 0;
    }
}

iges_implied_flags iges_find_implied_flags(const iges_model *model, const iges_entity *entity)
{
    iges_implied_flags found = {0};
    if (entity->broken || (entity->type == 126 && iges_spline_has_no_range(entity)))
        return found;
    found.use = entity->directory.use == IGES_USE_PARAMETRIC ? 0 : required_use(entity);
    if (entity->type == 126 || entity->type == 128)
        imply_by_net((flag_finder){model, &found, iges_entity_spline(entity)}, entity);
    else if (entity->type == 141 || entity->type == 143)
        imply(&found, "has_parameter_curves", 0, has_pcurves(model, entity));
    else if (entity->type == 314)
        found.color = nearest_color(model, entity);
    return found;
}

void iges_entity_set_implied_flags(const iges_model *model, iges_entity *entity)
{
    iges_implied_flags implied = iges_find_implied_flags(model, entity);
    for (size_t i = 0; i < implied.count; i++) {
        entity->params[implied.flags[i].index] = implied.flags[i].value;
        entity_spellings(entity)[implied.flags[i].index] = IGES_SPELT_INTEGER;
    }
    if (entity->directory.use == 0)
        entity->directory.use = (uint8_t)implied.use;
    if (implied.color != 0)
        entity->directory.color = implied.color;
    if (entity->type != 126 || implied.count == 0 || implied.flags[0].value != 1 ||
        strcmp(implied.flags[0].name, "planar") != 0)
        return;
    size_t at =
        entity->own_count - 3; /* The normal comes last. One that is right keeps its sense. */
    iges_vec3 given = vec3_load(entity->params + at);
    if (vec3_length(vec3_cross(given, implied.normal)) < SURELY_APART * vec3_length(given))
        return;
    memcpy(entity->params + at, &implied.normal, sizeof implied.normal);
    memset(entity_spellings(entity) + at, IGES_SPELT_REAL, 3);
}
