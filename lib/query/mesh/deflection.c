#include "query/mesh/deflection.h"

/* Parts of the tolerance that a triangle may use, and that a boundary edge is taken to. */
static const double ALLOWED_DISTANCE = 0.93, BOUNDARY_DISTANCE = 0.85;

/* The discretiser has measured the boundary, so it is split only if it is seen this far off. */
static const double BOUNDARY_EXCESS = 1.1;

/* A sag that is only guessed from the normals must be this far over, to be believed. */
static const double GUESS_MARGIN = 1.2;

/* The middle of an edge may be off its chord by this part of its length, even in the surface. */
static const double GREATEST_BOW = 0.3;

/* A height, in tolerances, that is beyond all doubt. */
static const double MUST_SPLIT = 0x1p30;

static const iges_refinement FINE = {IGES_REFINE_NONE};

static int after(int corner)
{
    return corner == 2 ? 0 : corner + 1;
}

static iges_refinement split(int edge)
{
    return (iges_refinement){IGES_REFINE_SPLIT, edge};
}

static iges_vec3 chord_of(const iges_corners *view, int edge)
{
    return vec3_sub(view->corners[after(edge)]->point, view->corners[edge]->point);
}

/* How many strides of an angle an edge spans, squared. Its ends cannot tell, as they come round. */
static double strides2(const iges_face_mesher *mesher, const iges_face_sample *a,
                       const iges_face_sample *b)
{
    int poles = a->flags.pole | b->flags.pole;
    double most = iges_max(poles & 1 ? 0 : fabs(a->at.u - b->at.u) * mesher->per.stride.u,
                           poles & 2 ? 0 : fabs(a->at.v - b->at.v) * mesher->per.stride.v);
    return most * most;
}

/* How far a point is from an edge's chord. */
static double bow_of(const iges_corners *view, int edge, iges_vec3 point)
{
    return sqrt(
        segment_distance2(view->corners[edge]->point, view->corners[after(edge)]->point, point));
}

static iges_uv middle_of(const iges_corners *view, int edge)
{
    return samples_between(view->corners[edge], view->corners[after(edge)], 0.5);
}

/*
 * Creases are divided first. Points that were inserted beside a
 * crease edge that is too long would crowd ever nearer to it.
 */
static double crease_excess(const iges_face_mesher *mesher, const iges_corners *view, int edge,
                            double excess)
{
    const double priority = 0x1p12;
    iges_vec3 middle = surface_point(mesher->field->trimmed->surface, middle_of(view, edge));
    excess = iges_max(
        bow_of(view, edge, middle) / (ALLOWED_DISTANCE * mesher->tolerances->deflection), excess);
    return excess > 1 ? priority * excess : excess;
}

double iges_worst_edge(const iges_face_mesher *mesher, uint32_t triangle, int *edge)
{
    const iges_mesh_tolerances *tolerances = mesher->tolerances;
    iges_corners view;
    get_corners(mesher, mesher->plane.triangles.items[triangle].corner, &view);
    double worst = 0;
    int worst_edge = 0;
    for (int i = 0; i < 3; i++) {
        const iges_face_sample *a = view.corners[i], *b = view.corners[after(i)];
        iges_vec3 chord = chord_of(&view, i), turn = vec3_sub(b->normal, a->normal);
        uint32_t label = edge_label(&mesher->plane, half_edge(triangle, i));
        if (label >= IGES_EDGE_BOUNDARY)
            continue;
        double excess =
            iges_max(vec3_length2(turn) * mesher->per.turn2,
                     fabs(vec3_dot(chord, turn)) * mesher->per.deflection * (0.125 / GUESS_MARGIN));
        excess = iges_min(vec3_length2(chord) * mesher->per.least2, iges_max(excess, 0));
        double strides = strides2(mesher, a, b);
        if (strides > GUESS_MARGIN)
            excess = iges_max(strides * IGES_PI / (tolerances->angle * tolerances->angle), excess);
        if (label == IGES_EDGE_FIXED)
            excess = crease_excess(mesher, &view, i, excess);
        worst_edge = excess > worst ? i : worst_edge;
        worst = iges_max(excess, worst);
    }
    *edge = worst_edge;
    return worst;
}

double iges_triangle_facing(const iges_face_mesher *mesher, const iges_corners *view)
{
    const double flattest = 1e-7;
    iges_vec3 origin = sample_position(mesher, view->corners[0]);
    iges_vec3 a = vec3_sub(sample_position(mesher, view->corners[1]), origin);
    iges_vec3 b = vec3_sub(sample_position(mesher, view->corners[2]), origin);
    iges_vec3 normal = vec3_cross(a, b);
    double length = vec3_length(normal), least = length;
    if (!(length > flattest * (vec3_length2(a) + vec3_length2(b))))
        return -1;
    for (int i = 0; i < 3; i++)
        least = iges_min(vec3_dot(normal, view->corners[i]->normal), least);
    return least / length;
}

/* Whether the surface under a triangle is a mere line, as in a spike. No splitting rights that. */
static bool has_no_width(const iges_face_mesher *mesher, const iges_corners *view, double length)
{
    const iges_face_sample *a = view->corners[0], *b = view->corners[1], *c = view->corners[2];
    return !(a->flags.pole | b->flags.pole | c->flags.pole) &&
           uv_cross(uv_sub(b->at, a->at), uv_sub(c->at, a->at)) * mesher->field->area <
               length * mesher->tolerances->resolution;
}

/* A thin triangle tilts as far as its edges bow, compared with its height. */
iges_refinement iges_check_tilt(const iges_face_mesher *mesher, uint32_t triangle,
                                const iges_corners *view, double facing)
{
    const double steep = 0.5, to_blame = 0.1;
    double longest = 0, widest_bow = 0;
    int edge = 0;
    for (int i = 0; i < 3; i++) {
        double length = vec3_length(chord_of(view, i));
        double bow =
            bow_of(view, i, surface_point(mesher->field->trimmed->surface, middle_of(view, i)));
        longest = iges_max(length, longest);
        /* The apex may be off the face, between a pcurve and its chord. More would follow it. */
        if (facing < 0 &&
            edge_label(&mesher->plane, half_edge(triangle, i)) >= IGES_EDGE_BOUNDARY &&
            bow > 2 * mesher->tolerances->deflection)
            return split(i);
        if (bow > widest_bow && length > mesher->least) {
            widest_bow = bow;
            edge = i;
        }
    }
    if (has_no_width(mesher, view, longest))
        return FINE;
    double height = vec3_length(vec3_cross(chord_of(view, 0), chord_of(view, 1))) / longest;
    if (!(widest_bow >
          iges_max(to_blame * mesher->tolerances->angle * height, mesher->tolerances->resolution)))
        return FINE;

    return facing < steep || height > mesher->least ? split(edge) : FINE;
}

/*
 * How far the surface is above `target`, given its derivatives at a point nearby. That point has
 * slipped along the surface from the one above the target, so the height is carried back along a
 * parabola; if that matters much, the surface is evaluated anew.
 */
static double height_above(const iges_face_mesher *mesher, iges_vec3 target, iges_uv at,
                           iges_vec3 *found)
{
    enum { MOST_STEPS = 4 };
    const double small_correction = 0.1;
    const iges_trimmed_face *trimmed = mesher->field->trimmed;
    double nearest2 = INFINITY;
    for (int step = 1;; step++) {
        iges_vec3 su = found[IGES_SU], sv = found[IGES_SV], cross = vec3_cross(su, sv);
        iges_vec3 offset = vec3_sub(target, found[IGES_S]), across = vec3_cross(cross, offset);
        double inverse2 = 1 / vec3_length2(cross), inverse = sqrt(inverse2);
        iges_uv slip = {vec3_dot(across, sv) * inverse2, -vec3_dot(across, su) * inverse2};
        iges_metric second = {vec3_dot(found[IGES_SUU], cross), vec3_dot(found[IGES_SUV], cross),
                              vec3_dot(found[IGES_SVV], cross)};
        double correction = 0.5 * inverse * metric_dot(second, slip, slip);
        double height = correction - inverse * vec3_dot(offset, cross);
        nearest2 = iges_min(vec3_length2(offset), nearest2);
        bool sure = fabs(correction) < small_correction * mesher->tolerances->deflection;
        if (sure && height * height <= nearest2)
            return height;
        if (sure || step == MOST_STEPS || !isfinite(height))
            return copysign(sqrt(nearest2), height);
        at = (iges_uv){range_clamp(trimmed->extent[0], at.u + slip.u),
                       range_clamp(trimmed->extent[1], at.v + slip.v)};
        surface_eval(trimmed->surface, at, 2, found);
    }
}

/* The height above the middle of an edge, in tolerances; or MUST_SPLIT. */
static double measure_sag(const iges_face_mesher *mesher, const iges_corners *view, int edge,
                          bool on_crease)
{
    const iges_face_sample *a = view->corners[edge], *b = view->corners[after(edge)];
    iges_vec3 found[IGES_DERIVATIVE_COUNT(2)], middle = vec3_lerp(a->point, b->point, 0.5);
    iges_uv at = middle_of(view, edge);
    surface_eval(mesher->field->trimmed->surface, at, 2, found);

    iges_vec3 cross = vec3_cross(found[IGES_SU], found[IGES_SV]);
    double length = vec3_distance(a->point, b->point);
    double agreement = iges_min(vec3_dot(cross, a->normal), vec3_dot(cross, b->normal));
    if (length > mesher->least && agreement < mesher->tolerances->cos_angle * vec3_length(cross))
        return MUST_SPLIT;
    double widest = GREATEST_BOW * length + mesher->least + mesher->part->topology->tolerance;
    if (vec3_distance2(middle, found[IGES_S]) > widest * widest &&
        bow_of(view, edge, found[IGES_S]) > widest)
        return MUST_SPLIT;
    /* A crease is an end of the surface on either side, so a bow in any direction counts. */
    if (on_crease &&
        bow_of(view, edge, found[IGES_S]) > ALLOWED_DISTANCE * mesher->tolerances->deflection)
        return MUST_SPLIT;
    return iges_clamp(height_above(mesher, middle, at, found) * mesher->per.deflection, -MUST_SPLIT,
                      MUST_SPLIT);
}

/* Each edge is measured once, for both of its triangles. */
static double sag_of(iges_face_mesher *mesher, uint32_t triangle, const iges_corners *view,
                     int edge)
{
    float *sag = &mesher->states.items[triangle].sag[edge];
    if (isnan(*sag)) {
        const iges_triangle *own = &mesher->plane.triangles.items[triangle];
        if (own->label[edge] == IGES_EDGE_FREE)
            *sag = mesher->states.items[edge_triangle(own->twin[edge])].sag[own->twin[edge] % 4];
        if (isnan(*sag))
            *sag = (float)measure_sag(mesher, view, edge, own->label[edge] == IGES_EDGE_FIXED);
    }
    return *sag;
}

/*
 * The height of the surface above an edge, in tolerances: a b (middle + d (odd + d even)), where a
 * and b weigh its ends and d = a - b. This fits the measured middle and the slopes at both ends.
 */
typedef struct profile {
    double middle, odd, even;
} profile;

static profile profile_of(const iges_face_mesher *mesher, const iges_corners *view, int edge,
                          double sag)
{
    iges_vec3 chord = vec3_scale(chord_of(view, edge), mesher->per.deflection);
    double rise = -vec3_dot(chord, view->corners[edge]->normal);
    double fall = vec3_dot(chord, view->corners[after(edge)]->normal);
    if (isnan(rise + fall))
        return (profile){4 * sag};
    return (profile){4 * sag, (rise - fall) / 2, (rise + fall) / 2 - 4 * sag};
}

static double profile_height(profile shape, double a, double b)
{
    return a * b * (shape.middle + (a - b) * (shape.odd + (a - b) * shape.even));
}

/* Each term's own peak gives a bound, which settles most edges. */
static double profile_peak(profile shape)
{
    static const double places[] = {0.2, 0.35, 0.5, 0.65, 0.8};
    double waves = fabs(shape.odd) * 0.1 + fabs(shape.even) / 16;
    /* An edge that is far from a parabola has higher terms too, which the profile leaves out. */
    double error_bound = waves / 2, peak = fabs(shape.middle) / 4 + waves;
    if (peak + error_bound < BOUNDARY_DISTANCE)
        return peak + error_bound;
    peak = 0;
    for (size_t i = 0; i < IGES_COUNT(places); i++)
        peak = iges_max(fabs(profile_height(shape, places[i], 1 - places[i])), peak);
    return peak + error_bound;
}

/* Within a triangle, the heights above its edges add up; a, b and c weigh its corners. */
static double blended_height(const profile shapes[3], double a, double b)
{
    double c = 1 - a - b;
    return profile_height(shapes[0], a, b) + profile_height(shapes[1], b, c) +
           profile_height(shapes[2], c, a);
}

static iges_uv center_of(const iges_corners *view)
{
    return uv_scale(
        uv_add(uv_add(view->corners[0]->at, view->corners[1]->at), view->corners[2]->at), 1.0 / 3);
}

/* Whether it bulges too far. A cubic has one more term, a b c, which only the middle can tell. */
static bool bulges(const iges_face_mesher *mesher, const iges_corners *view,
                   const profile shapes[3])
{
    static const double places[][2] = {{0.6, 0.2},   {0.2, 0.6},   {0.2, 0.2},
                                       {0.42, 0.42}, {0.42, 0.16}, {0.16, 0.42}};
    const double third = 1.0 / 3, near_the_limit = 0.6;
    double center = blended_height(shapes, third, third), bubble = 0;
    double wave = fabs(shapes[0].odd) + fabs(shapes[1].odd) + fabs(shapes[2].odd);
    if (fabs(center) > ALLOWED_DISTANCE)
        return true;
    if (fabs(center) + wave / 10 > near_the_limit) {
        iges_vec3 found[IGES_DERIVATIVE_COUNT(2)], target = view->corners[0]->point;
        target = vec3_scale(
            vec3_add(target, vec3_add(view->corners[1]->point, view->corners[2]->point)), third);
        surface_eval(mesher->field->trimmed->surface, center_of(view), 2, found);
        double height =
            height_above(mesher, target, center_of(view), found) * mesher->per.deflection;
        if (fabs(height) > ALLOWED_DISTANCE)
            return true;
        bubble = 27 * (height - center);
    }
    for (size_t i = 0; i < IGES_COUNT(places); i++) {
        double a = places[i][0], b = places[i][1];
        if (fabs(blended_height(shapes, a, b) + bubble * a * b * (1 - a - b)) > ALLOWED_DISTANCE)
            return true;
    }
    return false;
}

/* The stretch of the line at `u` that is within a triangle. */
static iges_range slice(const iges_uv points[3], double u)
{
    iges_range range = range_empty();
    for (int i = 0; i < 3; i++) {
        iges_uv a = points[i], b = points[after(i)];
        if ((a.u <= u) != (b.u <= u))
            range = range_add(range, iges_lerp(a.v, b.v, (u - a.u) / (b.u - a.u)));
    }
    return range;
}

/* Looks for the probe under a triangle that is farthest from its plane. */
static iges_refinement check_probes(const iges_face_mesher *mesher, uint32_t triangle,
                                    const iges_corners *view)
{
    const iges_probes *probes = &mesher->probes;
    const iges_sorted_values *lines = probes->lines;
    iges_uv points[3];
    iges_range across = range_empty();
    for (int i = 0; i < 3; i++) {
        points[i] = grid_point(&mesher->plane, mesher->plane.triangles.items[triangle].corner[i]);
        across = range_add(across, points[i].u);
    }
    iges_vec3 normal = vec3_cross(chord_of(view, 0), chord_of(view, 1));
    double worst = ALLOWED_DISTANCE * mesher->tolerances->deflection * vec3_length(normal);
    iges_refinement refinement = FINE;
    for (size_t i = count_up_to(lines[0], across.min);
         i < lines[0].count && lines[0].values[i] < across.max; i++) {
        iges_range inside = slice(points, lines[0].values[i]);
        for (size_t j = count_up_to(lines[1], inside.min);
             j < lines[1].count && lines[1].values[j] <= inside.max; j++) {
            iges_vec3 point = probes->points[i * lines[1].count + j];
            double distance = fabs(vec3_dot(vec3_sub(point, view->corners[0]->point), normal));
            if (distance > worst) {
                worst = distance;
                refinement = (iges_refinement){
                    IGES_REFINE_INSERT, 0, {lines[0].values[i], lines[1].values[j]}};
            }
        }
    }
    return refinement;
}

iges_refinement iges_check_deflection(iges_face_mesher *mesher, uint32_t triangle,
                                      const iges_corners *view)
{
    const double too_low_to_bulge = 0.5;
    const uint32_t *labels = mesher->plane.triangles.items[triangle].label;
    profile shapes[3];
    double worst = 0, highest = 0, longest2 = 0;
    int edge = -1;
    for (int i = 0; i < 3; i++)
        shapes[i] = profile_of(mesher, view, i, sag_of(mesher, triangle, view, i));
    for (int i = 0; i < 3; i++) {
        double peak = profile_peak(shapes[i]), length2 = vec3_length2(chord_of(view, i));
        bool long_enough = length2 > mesher->least * mesher->least || peak > MUST_SPLIT / 2;
        highest = iges_max(peak, highest);
        longest2 = iges_max(length2, longest2);
        if (labels[i] < IGES_EDGE_BOUNDARY && long_enough) {
            edge = peak >= worst ? i : edge;
            worst = iges_max(peak, worst);
        } else if (peak > BOUNDARY_DISTANCE) {
            /* No vertex inside the face can repair this edge, so it must not ask for one. */
            double scale = BOUNDARY_DISTANCE / peak;
            shapes[i] =
                (profile){scale * shapes[i].middle, scale * shapes[i].odd, scale * shapes[i].even};
            if (peak > BOUNDARY_EXCESS && long_enough)
                iges_request_split(mesher, label_node(mesher, labels[i]));
        }
    }
    if (worst > ALLOWED_DISTANCE)
        return split(edge);
    if (longest2 < mesher->tolerances->deflection * mesher->tolerances->deflection)
        return FINE;
    if (highest > too_low_to_bulge && bulges(mesher, view, shapes))
        return edge >= 0 ? split(edge)
                         : (iges_refinement){IGES_REFINE_INSERT, 0,
                                             field_grid_point(mesher->field, center_of(view))};
    return check_probes(mesher, triangle, view);
}
