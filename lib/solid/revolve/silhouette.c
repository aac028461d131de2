/*
 * A face grazes its path where g = det(Su, Sv, axis x (S - origin)) is zero. That curve is found as
 * the intersection of the graph of g over (u, v) with the plane.
 */
#include "solid/boolean/intersect.h"
#include "solid/revolve/turn.h"

enum { PROBES = 7, MAX_GRAPH_ORDER = 2 };

typedef struct graph_surface {
    iges_surface surface;
    const iges_surface *base;
    const iges_turn *turn;
    iges_vec3 scale; /* Of u, v and g. */
} graph_surface;

static int derivative_at(int in_u, int in_v)
{
    return (in_u + in_v) * (in_u + in_v + 1) / 2 + in_v;
}

/* By the product rule: each derivative in turn goes to one of the three columns. */
static double differentiate(const iges_vec3 *base, const iges_turn *turn, int in_u, int in_v)
{
    double sum = 0;
    for (int way = 0, ways = in_u + in_v == 2 ? 9 : 1 + 2 * (in_u + in_v); way < ways; way++) {
        int orders[3][2] = {{1, 0}, {0, 1}, {0, 0}};
        for (int i = 0, rest = way; i < in_u + in_v; i++, rest /= 3)
            orders[rest % 3][i >= in_u]++;
        iges_vec3 columns[3];
        for (int k = 0; k < 3; k++)
            columns[k] = base[derivative_at(orders[k][0], orders[k][1])];
        if (orders[2][0] + orders[2][1] == 0)
            columns[2] = vec3_sub(columns[2], turn->origin);
        sum += vec3_dot(vec3_cross(columns[0], columns[1]), vec3_cross(turn->axis, columns[2]));
    }
    return sum;
}

static void graph_eval(const iges_surface *surface, iges_uv at, int order, iges_vec3 *out)
{
    const graph_surface *graph = (const graph_surface *)surface;
    iges_vec3 base[IGES_DERIVATIVE_COUNT(MAX_GRAPH_ORDER + 1)], scale = graph->scale;
    surface_eval(graph->base, at, order + 1, base);
    for (int total = 0; total <= order; total++)
        for (int in_v = 0; in_v <= total; in_v++)
            out[derivative_at(total - in_v, in_v)] =
                vec3(0, 0, scale.z * differentiate(base, graph->turn, total - in_v, in_v));
    out[IGES_S].x = scale.x * at.u;
    out[IGES_S].y = scale.y * at.v;
    if (order > 0) {
        out[IGES_SU].x = scale.x;
        out[IGES_SV].y = scale.y;
    }
}

double iges_turn_cosine(const iges_turn *turn, const iges_surface *surface, iges_uv at)
{
    iges_vec3 here[3];
    surface_eval(surface, at, 1, here);
    return vec3_dot(vec3_unit(vec3_cross(here[IGES_SU], here[IGES_SV])),
                    vec3_unit(vec3_cross(turn->axis, vec3_sub(here[IGES_S], turn->origin))));
}

void iges_cut_silhouette(iges_workspace *work, const iges_turn *turn, iges_sheet *sheet)
{
    static const iges_surface_class class = {graph_eval, NULL, NULL};
    const iges_surface *base = sheet->trimmed->surface;
    double largest = 0, steepest = 0;
    for (int i = 0; i < PROBES * PROBES; i++) {
        iges_vec3 here[3];
        iges_uv at = cell_uv(sheet->extent,
                             (iges_uv){(i % PROBES + 0.4) / PROBES, (i + 0.3) / (PROBES * PROBES)});
        surface_eval(base, at, 1, here);
        largest = iges_max(fabs(differentiate(here, turn, 0, 0)), largest);
        steepest = iges_max(fabs(iges_turn_cosine(turn, base, at)), steepest);
    }
    if (!(steepest > IGES_PRINTED)) /* A surface of revolution about the axis. */
        return;

    double size = box_diagonal(sheet_box(sheet));
    graph_surface graph = {
        *base, base, turn, {sheet->speed.u, sheet->speed.v, 0.25 * size / largest}};
    graph.surface.class = &class;
    graph.surface.affine = false;
    iges_trimmed_face lifted = *sheet->trimmed;
    lifted.surface = &graph.surface;
    iges_uv margin = sheet_slack(sheet, size);
    iges_range sides[] = {range_widen(sheet->extent[0], margin.u),
                          range_widen(sheet->extent[1], margin.v)};
    const iges_surface *plane = iges_plane_new(
        &work->arena, vec3(0, 0, 0), vec3(graph.scale.x, 0, 0), vec3(0, graph.scale.y, 0));
    const iges_trimmed_face *level;
    if (!work_got(work, plane && iges_trimmed_face_rectangle(&work->arena, plane, sides, &level,
                                                             NULL) == IGES_OK))
        return;
    iges_sheet sheets[2];
    iges_sheet_start(work, &sheets[0], &lifted);
    iges_sheet_start(work, &sheets[1], level);
    iges_intersect_faces(work, &sheets[0], &sheets[1]);
    for (size_t i = 0; i < sheets[0].cuts.count; i++) {
        iges_cut cut = sheets[0].cuts.items[i];
        cut.other = sheet;
        WORK_PUSH(work, &sheet->cuts, cut);
    }
}
