/* Curves that only give other curves a new parameter: composites, and rescaled or reversed ones. */
#include "geom/curve.h"

/* A member, whose own parameter is from + rate (t - range.min). */
typedef struct link {
    const iges_curve *curve;
    iges_range range;
    double from, to, rate;
} link;

/* A stretch between two breakpoints of the chain, and the member's own piece that it stands for. */
typedef struct piece {
    const link *member;
    size_t index;
} piece;

typedef struct chain {
    iges_curve curve;
    link *links;
    size_t link_count;
    piece *pieces;
} chain;

/* The chain's parameter at the member's own `t`. */
static double link_place(const link *member, double t)
{
    if (t == member->to)
        return member->range.max;
    return member->range.min + (t - member->from) / member->rate;
}

static void chain_eval(const iges_curve *curve, double t, int order, iges_vec3 *out)
{
    const piece *at = &((const chain *)curve)->pieces[domain_find_piece(&curve->domain, t)];
    const link *member = at->member;
    double own =
        t == member->range.max ? member->to : member->from + member->rate * (t - member->range.min);
    if (t >= member->range.min && t <= member->range.max)
        own = domain_hold_in_piece(&member->curve->domain, at->index, own);
    curve_eval(member->curve, own, order, out);
    double power = member->rate;
    for (int k = 1; k <= order && member->rate != 1; k++, power *= member->rate)
        out[k] = vec3_add_scaled(vec3(0, 0, 0), out[k], power);
}

static void reverse_points(iges_bezier *bezier)
{
    iges_vec4 *points = (iges_vec4 *)bezier->points; /* They were made for this call. */
    for (int i = 0, j = bezier->degree; i < j; i++, j--) {
        iges_vec4 point = points[i];
        points[i] = points[j];
        points[j] = point;
    }
}

/* Gives a member's arcs the chain's parameter and direction. */
static void adopt_beziers(const link *member, iges_bezier *beziers, size_t count)
{
    bool reversed = member->rate < 0;
    for (size_t i = 0; reversed && i < count / 2; i++) {
        iges_bezier bezier = beziers[i];
        beziers[i] = beziers[count - 1 - i];
        beziers[count - 1 - i] = bezier;
    }
    for (size_t i = 0; i < count; i++) {
        double a = link_place(member, beziers[i].range.min);
        double b = link_place(member, beziers[i].range.max);
        beziers[i].range = (iges_range){iges_min(a, b), iges_max(a, b)};
        if (reversed)
            reverse_points(&beziers[i]);
    }
}

static iges_status chain_to_beziers(const iges_curve *curve, iges_arena *arena,
                                    iges_bezier_list *list, iges_error *error)
{
    const chain *whole = (const chain *)curve;
    for (size_t i = 0; i < whole->link_count; i++) {
        size_t first = list->count;
        IGES_TRY(iges_curve_to_beziers(whole->links[i].curve, arena, list, error));
        adopt_beziers(&whole->links[i], list->items + first, list->count - first);
    }
    return IGES_OK;
}

static const iges_curve_class composite_class = {chain_eval, chain_to_beziers};
static const iges_curve_class rescaled_class = {chain_eval, chain_to_beziers};

/* A piece that rounding has left without width gives way to the next. */
static void add_piece(chain *whole, double *breakpoints, double start, piece added)
{
    iges_domain *domain = &whole->curve.domain;
    size_t count = domain->breakpoint_count;
    if (start >= domain->range.max && start > domain->range.min)
        return;
    if (start > (count > 0 ? breakpoints[count - 1] : domain->range.min))
        breakpoints[domain->breakpoint_count++] = start;
    whole->pieces[domain->breakpoint_count] = added;
}

static void add_link(chain *whole, double *breakpoints, const link *member)
{
    const iges_domain *own = &member->curve->domain;
    for (size_t i = 0; i <= own->breakpoint_count; i++) {
        size_t index = member->rate > 0 ? i : own->breakpoint_count - i;
        iges_range part = domain_piece(own, index);
        double start =
            i == 0 ? member->range.min : link_place(member, member->rate > 0 ? part.min : part.max);
        add_piece(whole, breakpoints, start, (piece){member, index});
    }
    domain_include_degree(&whole->curve.domain, own->degree, own->stride / fabs(member->rate));
    if (whole->link_count == 1)
        whole->curve.domain.period = own->period / fabs(member->rate);
}

static iges_curve *chain_new(iges_arena *arena, const iges_curve_class *class, link *links,
                             size_t count)
{
    size_t piece_count = 0;
    for (size_t i = 0; i < count; i++)
        piece_count += links[i].curve->domain.breakpoint_count + 1;
    chain *whole = iges_arena_alloc(arena, 1, sizeof *whole);
    piece *pieces = iges_arena_alloc(arena, piece_count, sizeof *pieces);
    double *breakpoints = iges_arena_alloc(arena, piece_count, sizeof *breakpoints);
    if (!whole || !pieces || !breakpoints)
        return NULL;
    iges_domain domain = {{links[0].range.min, links[count - 1].range.max},
                          .breakpoints = breakpoints};
    *whole = (chain){{class, arena->context, .domain = domain}, links, count, pieces};
    pieces[0] = (piece){links, 0};
    for (size_t i = 0; i < count; i++)
        add_link(whole, breakpoints, &links[i]);
    return &whole->curve;
}

iges_curve *iges_composite_new(iges_arena *arena, const iges_curve *const *members, size_t count)
{
    size_t total = 0;
    for (size_t i = 0; i < count; i++)
        total += iges_curve_member_count(members[i]);
    link *links = iges_arena_alloc(arena, total, sizeof *links), *next = links;
    if (!links || total == 0)
        return NULL;
    double start = 0;
    for (size_t i = 0; i < count; i++) {
        for (size_t j = 0; j < iges_curve_member_count(members[i]); j++) {
            const iges_curve *member = iges_curve_member(members[i], j);
            iges_range own = member->domain.range;
            *next = (link){member, {start, start + range_width(own)}, own.min, own.max, 1};
            start = next++->range.max;
        }
    }
    return chain_new(arena, &composite_class, links, total);
}

iges_curve *iges_rescaled_curve_new(iges_arena *arena, const iges_curve *base, iges_range range,
                                    bool reversed)
{
    link *member = iges_arena_alloc(arena, 1, sizeof *member);
    if (!member)
        return NULL;
    iges_range own = base->domain.range;
    double from = reversed ? own.max : own.min, to = reversed ? own.min : own.max;
    *member = (link){base, range, from, to, (to - from) / range_width(range)};
    iges_curve *rescaled = chain_new(arena, &rescaled_class, member, 1);
    if (rescaled)
        rescaled->place = base->place;
    return rescaled;
}

size_t iges_curve_member_count(const iges_curve *curve)
{
    return curve->class == &composite_class ? ((const chain *)curve)->link_count : 1;
}

const iges_curve *iges_curve_member(const iges_curve *curve, size_t index)
{
    return curve->class == &composite_class ? ((const chain *)curve)->links[index].curve : curve;
}
