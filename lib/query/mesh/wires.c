/* Wires as polylines: one for each stretch between jumps, such as a hatching has. */
#include "query/mesh/mesh.h"

/* From `start` to just before the next jump, or to the end. The next starts just after it. */
static iges_range stretch_from(const iges_curve *curve, const iges_mesh_tolerances *tolerances,
                               double start)
{
    const iges_domain *domain = &curve->domain;
    for (size_t i = domain_find_piece(domain, start); i < domain->breakpoint_count; i++) {
        double breakpoint = domain->breakpoints[i], before = nextafter(breakpoint, -INFINITY);
        if (is_jump(tolerances, curve_point(curve, before), curve_point(curve, breakpoint)))
            return (iges_range){start, before};
    }
    return (iges_range){start, domain->range.max};
}

typedef struct wire_mesher {
    const iges_mesh_job *job;
    iges_mesh *mesh; /* Until it has `lines`, they are only counted. */
    iges_discretiser discretiser;
    size_t wire, line_count;
    double segment_count;
} wire_mesher;

/* Each of these is false if memory ran out. */
static bool add_stretch(wire_mesher *mesher, const iges_curve *curve, iges_range t)
{
    iges_mesh *mesh = mesher->mesh;
    iges_discretiser *discretiser = &mesher->discretiser;
    bool straight =
        curve->domain.degree == 1 && iges_domain_next_breakpoint(&curve->domain, t.min) > t.max;
    double segments = 0;
    discretiser->curves[0] = (iges_mesh_curve){adapt_curve(curve), 1, t};
    if (!straight && !iges_discretiser_plan(discretiser, &segments))
        return false;
    if (!mesh->lines) {
        mesher->line_count++;
        mesher->segment_count += segments;
        return true;
    }
    if (!straight && !iges_discretiser_run(discretiser))
        return false;
    const iges_vec3 ends[] = {curve_point(curve, t.min), curve_point(curve, t.max)};
    size_t count = straight ? 2 : discretiser->points.count;
    const iges_vec3 *points = iges_arena_copy(
        &mesh->arena, straight ? ends : discretiser->points.items, count, sizeof *points);
    mesh->lines[mesh->line_count++] = (iges_mesh_line){mesher->wire, count, points};
    return points != NULL;
}

static bool add_stretches(wire_mesher *mesher, const iges_curve *curve)
{
    iges_box box = box_empty();
    for (size_t i = 0; i < 4; i++)
        box = box_add(box, curve_point(curve, iges_range_step(curve->domain.range, i, 4)));
    mesher->discretiser.tolerances = iges_mesh_tolerances_for(&mesher->job->options, box, 1);
    for (double start = curve->domain.range.min;;) {
        iges_range t = stretch_from(curve, &mesher->discretiser.tolerances, start);
        if (!add_stretch(mesher, curve, t))
            return false;
        if (t.max == curve->domain.range.max)
            return true;
        start = nextafter(t.max, INFINITY);
    }
}

static bool all_finite(const iges_mesh_line *lines, size_t count)
{
    for (size_t i = 0; i < count; i++)
        for (size_t j = 0; j < lines[i].count; j++)
            if (!vec3_is_finite(lines[i].points[j]))
                return false;
    return true;
}

static bool add_wire(wire_mesher *mesher, const iges_curve *curve)
{
    iges_mesh *mesh = mesher->mesh;
    size_t first = mesh->line_count;
    bool bounded = range_is_finite(curve->domain.range);
    if (bounded && !add_stretches(mesher, curve))
        return false;
    if (!bounded || !all_finite(mesh->lines + first, mesh->line_count - first)) {
        mesh->line_count = first;
        iges_diagnose(&mesh->diagnostics, IGES_SEVERITY_WARNING, curve->place,
                      IGES_CODE("mesh-unbounded-curve"),
                      "the curve is unbounded, so it has no polyline; left out");
    }
    return true;
}

static iges_status add_wires(wire_mesher *mesher, iges_error *error)
{
    const iges_scene *scene = mesher->job->scene;
    iges_mesh *mesh = mesher->mesh;
    for (size_t i = 0; i < scene->wires.count; i++) {
        const iges_curve *curve = scene->wires.items[i].curve;
        if (range_is_finite(curve->domain.range) && !add_stretches(mesher, curve))
            return iges_no_memory(scene->context, error);
    }
    IGES_TRY(iges_mesh_check_count(&mesher->job->options, mesher->segment_count,
                                   "segments of curves", error));
    mesh->lines = iges_arena_alloc(&mesh->arena, mesher->line_count, sizeof *mesh->lines);
    bool added = mesh->lines != NULL;
    for (; added && mesher->wire < scene->wires.count; mesher->wire++)
        added = add_wire(mesher, scene->wires.items[mesher->wire].curve);
    return added ? IGES_OK : iges_no_memory(scene->context, error);
}

iges_status iges_mesh_wires(const iges_mesh_job *job, iges_mesh *mesh, iges_error *error)
{
    wire_mesher mesher = {job, mesh, {job->scene->context, .curve_count = 1, .least_segments = 1}};
    iges_status status = add_wires(&mesher, error);
    iges_discretiser_release(&mesher.discretiser);
    return status;
}
