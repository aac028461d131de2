#include "solid/boolean/sheet.h"

#include "geom/curve_proxy.h"

/* Near a cusp nothing is ever flat, so after this many halvings an axis passes for it. */
enum { FLAT_DEPTH = 7, SPEED_PROBES = 5 };

/* As a chord of the unit circle: a quarter of a quarter turn is flat. */
static const double FLAT_TURN = 0.45;

/* The legs of a cubic's control polygon, and its facets, show about two thirds of its turning. */
static const double TURN_SAFETY = 1.5;

iges_range iges_hull_heights(const iges_workspace *work, const iges_hull *hull, iges_vec3 direction)
{
    iges_range heights = range_empty();
    for (int i = 0; i < 4; i++)
        for (int j = 0; j < 4; j++)
            heights = range_add(heights, vec3_dot(patch_control(&hull->patch, i, j), direction));
    return range_widen(heights,
                       vec3_dot(patch_error(&hull->patch), vec3_abs(direction)) + work->tolerance);
}

static iges_vec3 control_along(const iges_surface_proxy *patch, int axis, int along, int across)
{
    return axis == 0 ? patch_control(patch, along, across) : patch_control(patch, across, along);
}

/* How much the parameter lines along an axis turn, and the longest of them. */
static double line_turn(const iges_surface_proxy *patch, int axis, double least, double *length)
{
    double turn = 0;
    *length = 0;
    for (int row = 0; row < 4; row++) {
        iges_vec3 legs[3];
        double sum = 0;
        for (int i = 0; i < 3; i++) {
            legs[i] = vec3_sub(control_along(patch, axis, i + 1, row),
                               control_along(patch, axis, i, row));
            double size = vec3_length(legs[i]);
            legs[i] = vec3_scale(legs[i], size > least ? 1 / size : NAN);
            sum += size;
        }
        turn = iges_max(vec3_distance(legs[0], legs[1]) + vec3_distance(legs[1], legs[2]), turn);
        *length = iges_max(sum, *length);
    }
    return turn;
}

/* Sets the normal and its spread, and raises `turns` to how much it changes along each axis. */
static void bound_normals(iges_hull *hull, double turns[2])
{
    const iges_surface_proxy *patch = &hull->patch;
    iges_vec3 normals[3][3], sum = {0, 0, 0};
    for (int i = 0; i < 3; i++) {
        for (int j = 0; j < 3; j++) {
            iges_vec3 area = vec3_cross(
                vec3_sub(patch_control(patch, i + 1, j + 1), patch_control(patch, i, j)),
                vec3_sub(patch_control(patch, i, j + 1), patch_control(patch, i + 1, j)));
            sum = vec3_add(sum, area);
            normals[i][j] = vec3_unit(area);
        }
    }
    hull->normal = vec3_length2(sum) > 0 ? vec3_unit(sum) : vec3(0, 0, 1);
    for (int i = 0; i < 3; i++) {
        for (int j = 0; j < 3; j++)
            hull->spread = iges_max(1.2 * TURN_SAFETY * vec3_distance(normals[i][j], hull->normal),
                                    hull->spread);
        turns[0] = iges_max(TURN_SAFETY * vec3_distance(normals[0][i], normals[2][i]), turns[0]);
        turns[1] = iges_max(TURN_SAFETY * vec3_distance(normals[i][0], normals[i][2]), turns[1]);
    }
}

static void fit_edge(const iges_sheet *sheet, iges_surface_proxy *patch)
{
    iges_transform identity = transform_identity();
    iges_curve_proxy proxy = iges_curve_proxy_fit(
        adapt_segment(sheet->trimmed->surface, sheet->edge), &identity, patch->cell[0]);
    for (int k = 0; k < 3; k++)
        for (int i = 0; i < 4; i++)
            for (int j = 0; j < 4; j++)
                patch->nets[k].at[i][j] = vec3_axis(proxy.points[i], k);
    patch->error[0] = proxy.error;
}

static void fit_face(const iges_sheet *sheet, iges_surface_proxy *patch)
{
    iges_transform identity = transform_identity();
    iges_range cell[2] = {patch->cell[0], patch->cell[1]}, within[2];
    for (int axis = 0; axis < 2; axis++) /* On a breakpoint the next piece would be evaluated. */
        within[axis] = (iges_range){cell[axis].min, nextafter(cell[axis].max, -INFINITY)};
    iges_surface_proxy_fit(sheet->trimmed->surface, &identity, within, patch);
    patch->cell[0] = cell[0];
    patch->cell[1] = cell[1];
}

static iges_hull *new_hull(iges_workspace *work, const iges_sheet *sheet, const iges_range cell[2],
                           const iges_hull *whole)
{
    iges_hull *hull = iges_workspace_alloc(work, 1, sizeof *hull);
    if (!hull)
        return NULL;
    *hull = (iges_hull){{{cell[0], cell[1]}}, .radius = INFINITY};
    for (int axis = 0; axis < 2 && whole; axis++)
        hull->depths[axis] = whole->depths[axis] + (axis == whole->axis);
    (sheet->edge ? fit_edge : fit_face)(sheet, &hull->patch);
    hull->box = box_widen(iges_surface_proxy_box(&hull->patch), work->tolerance);
    if (!isfinite(box_diagonal(hull->box)) || box_is_empty(hull->box))
        return NULL;

    double turns[2], lengths[2];
    for (int axis = 0; axis < 2; axis++)
        turns[axis] = line_turn(&hull->patch, axis, work->precision, &lengths[axis]);
    if (sheet->edge) {
        hull->normal = vec3_unit(patch_side(&hull->patch, 0));
        hull->spread = turns[0];
    } else {
        bound_normals(hull, turns);
        hull->slab = iges_hull_heights(work, hull, hull->normal);
    }
    double sags[2];
    for (int axis = 0; axis < 2; axis++) {
        double error = vec3_length(hull->patch.error[axis]);
        turns[axis] += 10 * error / (lengths[axis] + work->tolerance);
        sags[axis] = turns[axis] * lengths[axis] / 8;
        hull->radius = iges_min(lengths[axis] / turns[axis], hull->radius);
        if (hull->depths[axis] >= FLAT_DEPTH)
            turns[axis] = 0;
    }
    hull->radius =
        iges_max(hull->radius, box_diagonal(hull->box) / 4); /* Spares long, thin ones. */
    hull->sag = iges_max(sags[0], sags[1]);
    hull->flat = iges_max(turns[0], turns[1]) < FLAT_TURN;
    hull->axis = hull->flat ? sags[1] > sags[0] : turns[1] > turns[0];
    return hull;
}

iges_hull *iges_hull_half(iges_workspace *work, const iges_sheet *sheet, iges_hull *hull, int half)
{
    if (!hull->halves[half] && !hull->group) {
        iges_range cell[2] = {hull->patch.cell[0], hull->patch.cell[1]};
        cell[hull->axis] = range_half(cell[hull->axis], half);
        hull->halves[half] = new_hull(work, sheet, cell, hull);
    }
    return hull->halves[half];
}

/* The middle one of the places that divide a range into smooth and simple pieces, and how many. */
static size_t middle_division(const iges_domain *domain, iges_range range, double slack, double *t)
{
    size_t count = 0;
    *t = INFINITY;
    for (double next = range.min; next < range.max;) {
        next = iges_domain_next(domain, next, range.max);
        if (next <= range.min + slack || next >= range.max - slack)
            continue;
        count++;
        if (fabs(next - range_middle(range)) < fabs(*t - range_middle(range)))
            *t = next;
    }
    return count;
}

static iges_hull *build_hulls(iges_workspace *work, const iges_sheet *sheet,
                              const iges_range cell[2])
{
    iges_uv slack = sheet_slack(sheet, work->tolerance);
    if (!sheet->trimmed->whole &&
        iges_trimmed_face_cover(sheet->trimmed, range_widen(cell[0], slack.u),
                                range_widen(cell[1], slack.v)) == IGES_COVER_NONE)
        return NULL;
    double at[2];
    size_t counts[2];
    for (int axis = 0; axis < 2; axis++)
        counts[axis] =
            middle_division(&sheet->trimmed->surface->domain[axis], cell[axis],
                            uv_axis(sheet_slack(sheet, work->precision), axis), &at[axis]);
    int axis = counts[1] > counts[0];
    if (counts[axis] == 0)
        return new_hull(work, sheet, cell, NULL);

    iges_range first[2] = {cell[0], cell[1]}, second[2] = {cell[0], cell[1]};
    first[axis].max = second[axis].min = at[axis];
    iges_hull *a = build_hulls(work, sheet, first), *b = build_hulls(work, sheet, second);
    if (!a || !b)
        return a ? a : b;
    iges_hull *group = iges_workspace_alloc(work, 1, sizeof *group);
    if (group)
        *group = (iges_hull){{{cell[0], cell[1]}}, box_join(a->box, b->box), {a, b}, .group = true};
    return group;
}

/* Sets the speed and the poles. */
static void probe(const iges_workspace *work, iges_sheet *sheet)
{
    double at[2][SPEED_PROBES], speeds[2] = {DBL_MIN, DBL_MIN};
    iges_vec3 grid[SPEED_PROBES][SPEED_PROBES][3];
    for (int axis = 0; axis < 2; axis++)
        for (size_t i = 0; i < SPEED_PROBES; i++)
            at[axis][i] = iges_range_step(sheet->extent[axis], i, SPEED_PROBES);
    iges_surface_grid(sheet->trimmed->surface, at[0], SPEED_PROBES, at[1], SPEED_PROBES, 1,
                      &grid[0][0][0]);
    for (int axis = 0; axis < 2; axis++) {
        for (int i = 0; i < SPEED_PROBES; i++) {
            iges_box row = box_empty();
            for (int j = 0; j < SPEED_PROBES; j++) {
                const iges_vec3 *here = axis == 0 ? grid[i][j] : grid[j][i];
                speeds[axis] = iges_max(vec3_length(here[IGES_SU + axis]), speeds[axis]);
                row = box_add(row, here[IGES_S]);
            }
            if ((i == 0 || i == SPEED_PROBES - 1) && box_diagonal(row) <= work->tolerance)
                sheet->poles[sheet->pole_count++] = (iges_pole){axis, at[axis][i], box_center(row)};
        }
    }
    sheet->speed = (iges_uv){speeds[0], speeds[1]};
}

void iges_sheet_start(iges_workspace *work, iges_sheet *sheet, const iges_trimmed_face *trimmed)
{
    *sheet = (iges_sheet){trimmed, .extent = {trimmed->extent[0], trimmed->extent[1]}};
    probe(work, sheet);
    sheet->root = build_hulls(work, sheet, sheet->extent);
}

static void add_edges(iges_workspace *work, iges_sheet *sheet, const iges_pcurve_segment *segment)
{
    iges_curve_adaptor curve = adapt_segment(sheet->trimmed->surface, segment);
    for (iges_range range = {0, 0}; range.min < 1; range.min = range.max) {
        range.max = iges_adaptor_next(&curve, range.min, 1);
        iges_sheet edge = {sheet->trimmed, segment, {range, {-work->tolerance, work->tolerance}}};
        edge.root = new_hull(work, &edge, edge.extent, NULL);
        double length = box_diagonal(sheet_box(&edge));
        edge.speed = (iges_uv){length / range_width(range), 1};
        if (length > 6 * work->tolerance)
            WORK_PUSH(work, &sheet->edges, edge);
    }
}

void iges_sheet_find_edges(iges_workspace *work, iges_sheet *sheet)
{
    if (sheet->edges.count > 0)
        return;
    for (size_t i = 0; i < sheet->trimmed->trim_count; i++)
        for (size_t k = 0; k < sheet->trimmed->trims[i].segment_count; k++)
            add_edges(work, sheet, &sheet->trimmed->trims[i].segments[k]);
}

iges_cover iges_cover_round(const iges_trimmed_face *trimmed, iges_uv at, iges_uv slack)
{
    int inside = 0;
    for (int i = 0; i < 4; i++) {
        iges_uv step = i < 2 ? (iges_uv){slack.u, 0} : (iges_uv){0, slack.v};
        inside += iges_trimmed_face_contains(trimmed, uv_add(at, uv_scale(step, i % 2 ? 1 : -1)),
                                             (iges_uv){0, 0});
    }
    return inside == 4 ? IGES_COVER_ALL : inside > 0 ? IGES_COVER_SOME : IGES_COVER_NONE;
}
