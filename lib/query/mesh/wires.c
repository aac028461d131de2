/* Wires as polylines. */
#include "query/mesh/mesh.h"

static bool is_straight(const iges_curve *curve)
{
    return curve->domain.degree == 1 && curve->domain.joint_count == 0;
}

static bool plan_wire(const iges_mesh_order *order, const iges_curve *curve, iges_divider *divider,
                      double *segments)
{
    iges_range range = curve->domain.range;
    iges_box box = box_empty();
    for (size_t i = 0; i < 4; i++)
        box = box_add(box, curve_point(curve, iges_range_step(range, i, 4)));
    iges_goal goal = iges_mesh_goal(&order->options, box, 1);
    divider->tracks.count = 0;
    return IGES_PUSH(divider->context, &divider->tracks, (iges_track){curve, .t = range}) &&
           iges_divider_plan(divider, &goal, segments);
}

/* Leaves the polyline in the divider's points. */
static bool divide_wire(const iges_mesh_order *order, const iges_curve *curve,
                        iges_divider *divider)
{
    double segments;
    if (!is_straight(curve))
        return plan_wire(order, curve, divider, &segments) && iges_divider_run(divider);
    iges_range range = curve->domain.range;
    divider->points.count = 0;
    return IGES_PUSH(divider->context, &divider->points, curve_point(curve, range.min)) &&
           IGES_PUSH(divider->context, &divider->points, curve_point(curve, range.max));
}

static iges_status check_wires(const iges_mesh_order *order, iges_divider *divider,
                               iges_error *error)
{
    const iges_scene *scene = order->scene;
    double total = 0;
    for (size_t i = 0; i < scene->wires.count; i++) {
        const iges_curve *curve = scene->wires.items[i].curve;
        double segments = 0;
        if (!is_straight(curve) && range_is_finite(curve->domain.range) &&
            !plan_wire(order, curve, divider, &segments))
            return iges_no_memory(scene->context, error);
        total += segments;
    }
    return iges_mesh_check_count(&order->options, total, "segments of curves", error);
}

static bool all_finite(const iges_vec3 *points, size_t count)
{
    for (size_t i = 0; i < count; i++)
        if (!vec3_is_finite(points[i]))
            return false;
    return true;
}

static bool add_wire(const iges_mesh_order *order, size_t index, iges_divider *divider,
                     iges_mesh *mesh)
{
    const iges_curve *curve = order->scene->wires.items[index].curve;
    bool bounded = range_is_finite(curve->domain.range);
    if (bounded && !divide_wire(order, curve, divider))
        return false;
    size_t count = divider->points.count;
    if (!bounded || !all_finite(divider->points.items, count)) {
        iges_diagnose(&mesh->diagnostics, IGES_SEVERITY_WARNING, curve->place,
                      IGES_CODE("mesh-unbounded-curve"),
                      "the curve is unbounded, so it has no polyline; left out");
        return true;
    }
    const iges_vec3 *points =
        iges_arena_copy(&mesh->arena, divider->points.items, count, sizeof *points);
    mesh->lines[mesh->line_count++] = (iges_mesh_line){index, count, points};
    return points != NULL;
}

iges_status iges_mesh_wires(const iges_mesh_order *order, iges_mesh *mesh, iges_error *error)
{
    const iges_scene *scene = order->scene;
    mesh->lines = iges_arena_alloc(&mesh->arena, scene->wires.count, sizeof *mesh->lines);
    if (!mesh->lines)
        return iges_no_memory(scene->context, error);
    iges_divider divider = {scene->context, .least_segments = 1};
    iges_status status = check_wires(order, &divider, error);
    for (size_t i = 0; status == IGES_OK && i < scene->wires.count; i++)
        if (!add_wire(order, i, &divider, mesh))
            status = iges_no_memory(scene->context, error);
    iges_divider_release(&divider);
    return status;
}
