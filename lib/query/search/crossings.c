/*
 * From contacts to crossings. Near an edge a ray may meet both faces, or slip between them, and at
 * a vertex or a tangent the contacts there cannot tell whether it went in. But along the whole
 * line it must enter and leave a closed shell in turn, so each shell's crossings are chosen as the
 * sequence of its contacts that scores best, by dynamic programming.
 */
#include "query/search/contacts.h"

#include <stdlib.h>

#define NO_CONTACT SIZE_MAX

/*
 * What keeping a contact is worth, by its grade. A possible one can complete a marginal one but not
 * a bridge; crossing out of turn costs more than any of these, but never drops a sure one.
 */
static const double WORTH[] = {[IGES_GRADE_POSSIBLE] = -3,
                               [IGES_GRADE_BRIDGE] = 2,
                               [IGES_GRADE_MARGINAL] = 4,
                               [IGES_GRADE_SURE] = 1000};
static const double OUT_OF_TURN = 100;

/* What is added to every edge's reach in each attempt, as a share of the part's widest. */
static const double WIDENINGS[] = {0, 1.0 / 16, 1, 16, 0};

/* A ray that lies along an edge has many contacts in doubt; more than this are never skipped. */
enum { MAX_SKIPPED = 4096, SHORT_LIST = 16 };

static int by_distance(const void *first, const void *second)
{
    const iges_contact *a = first, *b = second;
    if (a->distance != b->distance)
        return a->distance < b->distance ? -1 : 1;
    if (a->sense != b->sense)
        return b->sense - a->sense;
    return (a->face > b->face) - (a->face < b->face);
}

static int by_shell(const void *first, const void *second)
{
    const iges_contact *a = first, *b = second;
    return a->shell != b->shell ? (a->shell < b->shell ? -1 : 1) : by_distance(a, b);
}

static void sort_contacts(iges_contact *contacts, size_t count,
                          int (*compare)(const void *, const void *))
{
    if (count > SHORT_LIST) {
        qsort(contacts, count, sizeof *contacts, compare);
        return;
    }
    for (size_t i = 1; i < count; i++) {
        iges_contact moved = contacts[i];
        size_t j = i;
        for (; j > 0 && compare(&contacts[j - 1], &moved) > 0; j--)
            contacts[j] = contacts[j - 1];
        contacts[j] = moved;
    }
}

/* A contact on a tile is in doubt if the ray passes an edge there. */
static void spread_doubt(iges_contact *contacts, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        const iges_contact *edge = &contacts[i];
        for (int way = -1; way <= 1 && edge->on_cord; way += 2) {
            for (size_t j = i + (size_t)way; j < count; j += (size_t)way) {
                iges_contact *near = &contacts[j];
                if (fabs(near->distance - edge->distance) > edge->spread + near->blur)
                    break;
                if (!near->on_cord) {
                    near->spread = iges_max(near->spread, edge->spread);
                    if (near->grade == IGES_GRADE_SURE)
                        near->grade = IGES_GRADE_MARGINAL;
                }
            }
        }
    }
}

/* Whether two contacts are one crossing found twice, or one touch. */
static bool coincide(const iges_contact *a, const iges_contact *b)
{
    double apart = b->distance - a->distance;
    if (a->sense == b->sense)
        return apart <= a->spread + b->spread;
    return a->grade != IGES_GRADE_SURE && b->grade != IGES_GRADE_SURE && apart <= a->blur + b->blur;
}

/* Of equal contacts, one on a tile is the more exact. */
static double worth(const iges_contact *contact)
{
    return WORTH[contact->grade] - (contact->on_cord ? 0.25 : 0);
}

static void score(iges_contact *contacts, size_t at, bool closed)
{
    iges_contact *next = &contacts[at];
    double penalty = closed ? OUT_OF_TURN : 0;
    next->score = next->sense > 0 ? -penalty : 0;
    next->previous = NO_CONTACT;
    for (size_t i = at; i-- > 0 && at - i <= MAX_SKIPPED;) {
        const iges_contact *last = &contacts[i];
        if (coincide(last, next))
            continue;
        double total = last->score - (last->sense == next->sense ? penalty : 0);
        if (total > next->score) {
            next->score = total;
            next->previous = i;
        }
        if (last->grade == IGES_GRADE_SURE)
            break;
    }
    next->score += worth(next);
}

/* Moves the crossings among one shell's contacts to `kept`, and gives their number. */
static size_t settle_shell(iges_contact *contacts, size_t count, bool closed, iges_contact *kept)
{
    spread_doubt(contacts, count);
    size_t last = NO_CONTACT;
    double best = 0;
    for (size_t i = 0; i < count; i++) {
        score(contacts, i, closed);
        double total = contacts[i].score - (closed && contacts[i].sense < 0 ? OUT_OF_TURN : 0);
        if (total >= best) {
            best = total;
            last = i;
        }
    }
    /* Turns the links round, so that they can be followed from the first crossing. */
    size_t first = NO_CONTACT, kept_count = 0;
    while (last != NO_CONTACT) {
        size_t previous = contacts[last].previous;
        contacts[last].previous = first;
        first = last;
        last = previous;
    }
    for (size_t i = first; i != NO_CONTACT; i = kept[kept_count++].previous)
        kept[kept_count] = contacts[i];
    return kept_count;
}

/* Keeps the contacts that are crossings, by shell and in order. Doubt needs the whole line. */
static void settle(const iges_part_index *index, iges_contact_list *list)
{
    iges_contact *contacts = list->items;
    sort_contacts(contacts, list->count, by_shell);
    size_t kept = 0;
    for (size_t begin = 0, end = 0; begin < list->count; begin = end) {
        while (end < list->count && contacts[end].shell == contacts[begin].shell)
            end++;
        kept += settle_shell(contacts + begin, end - begin,
                             index->topology.shells[contacts[begin].shell].closed, contacts + kept);
    }
    list->count = kept;
}

/* Whether the crossings of each closed shell alternate, from outside and to outside as asked. */
static bool are_in_turn(const iges_probe *probe, bool from_outside, bool to_outside)
{
    const iges_contact *contacts = probe->list->items;
    for (size_t i = 0, count = probe->list->count; i < count; i++) {
        bool first = i == 0 || contacts[i - 1].shell != contacts[i].shell;
        bool last = i + 1 == count || contacts[i + 1].shell != contacts[i].shell;
        bool wrong = first ? from_outside && contacts[i].sense > 0
                           : contacts[i].sense == contacts[i - 1].sense;
        if ((wrong || (last && to_outside && contacts[i].sense < 0)) &&
            probe->index->topology.shells[contacts[i].shell].closed)
            return false;
    }
    return true;
}

/* True if any contact is in doubt. With `first_only`, stops past the first above `from`. */
static bool gather(iges_probe *probe, double from, bool first_only)
{
    const iges_part_index *index = probe->index;
    iges_line_walk walk;
    iges_line_walk_start(&walk, &index->tree, probe->ray.origin, probe->ray.direction, probe->width,
                         from);
    walk.nearest_first = first_only;
    double limit = INFINITY;
    bool doubt = false;
    size_t seen = probe->list->count = 0;
    for (uint32_t item; iges_line_walk_next(&walk, limit, &item);) {
        if (item < index->tile_count)
            iges_probe_tile(probe, index->tiles[item]);
        else
            iges_probe_cord(probe, index->cords[item - index->tile_count]);
        for (; seen < probe->list->count; seen++) {
            const iges_contact *contact = &probe->list->items[seen];
            doubt |= contact->grade != IGES_GRADE_SURE;
            if (first_only && contact->distance > from)
                limit = iges_min(limit, contact->distance);
        }
    }
    return doubt;
}

static iges_probe make_probe(const iges_part_index *index, iges_ray ray, iges_contact_list *list)
{
    /* The view starts beside the part, so that a far origin costs no digits there. */
    double ahead = vec3_dot(vec3_sub(index->tree.center, ray.origin), ray.direction);
    iges_vec3 beside = vec3_add_scaled(ray.origin, ray.direction, ahead);
    iges_vec3 x = vec3_perpendicular(ray.direction), y = vec3_cross(ray.direction, x);
    return (iges_probe){index,
                        ray,
                        view_from(beside, x, y, vec3(0, 0, 0)),
                        rounding_noise(vec3_length(index->tree.center) + index->tree.size),
                        0,
                        list};
}

/*
 * Gaps are known only from samples. If crossings are out of turn, the ray may have gone through a
 * wider one, so edges are given more reach. If that does not help, the shell crosses itself.
 */
static void cast_whole_line(iges_probe *probe)
{
    double widest = probe->index->widest_reach;
    for (size_t i = 0; i < IGES_COUNT(WIDENINGS); i++) {
        probe->width = WIDENINGS[i] * widest;
        gather(probe, -INFINITY, false);
        settle(probe->index, probe->list);
        if (are_in_turn(probe, true, true))
            return;
    }
}

bool iges_part_cast(const iges_part_index *index, iges_ray ray, double from, bool first_only,
                    iges_contact_list *list)
{
    iges_probe probe = make_probe(index, ray, list);
    bool doubt = gather(&probe, from, first_only);
    if (!doubt)
        settle(index, list);
    if (doubt || !are_in_turn(&probe, box_distance2(index->tree.box, ray.origin) > 0, !first_only))
        cast_whole_line(&probe);
    sort_contacts(list->items, list->count, by_distance);
    size_t kept = 0;
    for (size_t i = 0; i < list->count; i++)
        if (list->items[i].distance > from)
            list->items[kept++] = list->items[i];
    list->count = kept;
    return !probe.failed;
}
