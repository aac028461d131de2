/* The surfaces and the faces of a primitive. */
#include "geom/spline.h"
#include "solid/boolean/evaluate.h"

/* Nearer than this to a similarity, a map leaves a surface of revolution one. */
static const double EXACTLY = 1e-14;

static iges_vec3 in_plane(iges_uv at)
{
    return vec3(at.u, at.v, 0);
}

/* A B-spline whose knots are all of full multiplicity has the segments' control points. */
static const iges_curve *member_curve(iges_arena *arena, const iges_profile_piece *segments,
                                      size_t count)
{
    size_t degree = (size_t)segments->pcurve.degree, point_count = count * degree + 1;
    if (degree == 1)
        return iges_line_new(arena, in_plane(pcurve_start(&segments->pcurve)),
                             in_plane(pcurve_end(&segments->pcurve)), (iges_range){0, 1});
    size_t knot_count = point_count + degree + 1;
    double *knots = iges_alloc_zeroed(arena->context, knot_count + 4 * point_count, sizeof *knots);
    if (!knots)
        return NULL;
    double *weights = knots + knot_count, *points = weights + point_count;
    for (size_t i = 0; i < count; i++)
        for (size_t k = 0; k <= degree; k++) {
            size_t index = i * degree + k;
            iges_uv at = pcurve_control(&segments[i].pcurve, (int)k);
            points[3 * index] = at.u;
            points[3 * index + 1] = at.v;
            weights[index] = segments[i].pcurve.points[k].w;
            knots[index + degree + 1] = segments[i].along.max;
        }
    iges_spline_plan plan = {{(int)degree}, {point_count}, {knots}, {{0, 1}}, points, weights};
    const iges_curve *curve = iges_spline_curve_new(arena, &plan);
    iges_free(knots);
    return curve;
}

static iges_surface *side_surface(iges_arena *arena, const iges_primitive *shape,
                                  const iges_curve *curve)
{
    iges_vec3 x = transform_column(&shape->map, 0), z = transform_column(&shape->map, 2);
    iges_range angles = {0, shape->extent};
    if (shape->kind != IGES_EXTRUSION && !iges_transform_is_similarity(&shape->map, EXACTLY)) {
        iges_surface *round =
            iges_revolution_new(arena, curve, vec3(0, 0, 0), vec3(0, -1, 0), angles);
        return round ? iges_placed_surface_new(arena, round, &shape->map) : NULL;
    }
    const iges_curve *placed = iges_placed_curve_new(arena, curve, &shape->map);
    if (!placed)
        return NULL;
    if (shape->kind == IGES_EXTRUSION)
        return iges_extrusion_new(arena, placed, vec3_scale(z, shape->extent));
    return iges_revolution_new(arena, placed, transform_column(&shape->map, 3),
                               vec3_unit(vec3_cross(x, z)), angles);
}

/* Its parameters are those of the profile. */
static iges_surface *end_surface(iges_arena *arena, const iges_primitive *shape, double v)
{
    iges_vec3 x = shape->kind == IGES_EXTRUSION ? vec3(1, 0, 0) : vec3(cos(v), 0, sin(v));
    return iges_plane_new(arena, iges_primitive_point(shape, (iges_uv){0, 0}, v),
                          transform_vector(&shape->map, x), transform_column(&shape->map, 1));
}

static bool add_surface(iges_primitive *shape, iges_surface *surface)
{
    if (surface)
        surface->place = shape->place;
    shape->surfaces[shape->face_count++] = surface;
    return surface != NULL;
}

bool iges_primitive_add_surfaces(iges_arena *arena, iges_primitive *shape)
{
    const iges_profile *profile = &shape->profile;
    shape->curves = iges_arena_alloc(arena, profile->member_count, sizeof(iges_curve *));
    shape->sides = iges_arena_alloc(arena, profile->member_count, sizeof *shape->sides);
    shape->surfaces = iges_arena_alloc(arena, profile->member_count + 2, sizeof(iges_surface *));
    if (!shape->curves || !shape->sides || !shape->surfaces)
        return false;
    for (size_t i = 0; i < profile->member_count; i++) {
        const iges_profile_member *member = &profile->members[i];
        shape->curves[i] =
            member_curve(arena, profile->segments + member->first_segment, member->segment_count);
        shape->sides[i] = member->on_axis ? IGES_NO_INDEX : shape->face_count;
        if (!shape->curves[i] ||
            !(member->on_axis || add_surface(shape, side_surface(arena, shape, shape->curves[i]))))
            return false;
    }
    return shape->kind == IGES_FULL_TURN ||
           (add_surface(shape, end_surface(arena, shape, 0)) &&
            add_surface(shape, end_surface(arena, shape, shape->extent)));
}

static iges_status build_end(iges_arena *arena, const iges_primitive *shape, size_t face,
                             iges_diagnostics *diagnostics, const iges_trimmed_face **trimmed,
                             iges_error *error)
{
    const iges_profile *profile = &shape->profile;
    iges_input_coedge *coedges = iges_arena_zeroed(arena, profile->loop_count, sizeof *coedges);
    iges_input_loop *loops = iges_arena_alloc(arena, profile->loop_count, sizeof *loops);
    if (!coedges || !loops)
        return iges_no_memory(arena->context, error);
    for (size_t i = 0; i < profile->member_count; i++) {
        size_t loop = profile->members[i].loop;
        if (coedges[loop].uv_count++ == 0) {
            coedges[loop].uv = &shape->curves[i];
            loops[loop] = (iges_input_loop){&coedges[loop], 1, loop == 0};
        }
    }
    iges_face_input plan = {shape->surfaces[face], loops, profile->loop_count, .directed = true,
                            .place = shape->place};
    return iges_trimmed_face_build(arena, &plan, diagnostics, trimmed, error);
}

/* In the primitive's own coordinates Su x Sv looks outwards on all but the start. */
iges_status iges_primitive_build_face(iges_arena *arena, const iges_primitive *shape, size_t face,
                                      iges_diagnostics *diagnostics,
                                      const iges_trimmed_face **trimmed, bool *reversed,
                                      iges_error *error)
{
    size_t side_count = shape->face_count - (shape->kind == IGES_FULL_TURN ? 0 : 2);
    *reversed = (face == side_count) != (transform_determinant(&shape->map) < 0);
    return face < side_count ? iges_trimmed_face_whole(arena, shape->surfaces[face], trimmed, error)
                             : build_end(arena, shape, face, diagnostics, trimmed, error);
}

static iges_status fill_from_tree(iges_arena *arena, const iges_solid *solid,
                                  iges_diagnostics *diagnostics, iges_part *part, iges_error *error)
{
    if (solid->step_count == 1) {
        *part = *solid->steps->brep;
        return IGES_OK;
    }
    iges_error cause;
    iges_part found;
    iges_status status = iges_solid_evaluate(arena, solid, diagnostics, &found, &cause);
    if (iges_is_fatal(status))
        return iges_fail_at(error, status, solid->place, "%s", cause.message);
    if (status != IGES_OK) {
        iges_diagnose(diagnostics, IGES_SEVERITY_ERROR, solid->place, IGES_CODE("boolean-failed"),
                      "%s; it has no faces", cause.message);
        return IGES_OK;
    }
    if (found.face_count == 0)
        iges_diagnose(diagnostics, IGES_SEVERITY_WARNING, solid->place, IGES_CODE("boolean-empty"),
                      "its operations leave no material");
    *part = found;
    return IGES_OK;
}

iges_status iges_solid_fill_part(iges_arena *arena, const iges_solid *solid,
                                 iges_diagnostics *diagnostics, iges_part *part, iges_error *error)
{
    const iges_primitive *shape = solid_primitive(solid);
    *part = (iges_part){.place = solid->place, .oriented = true, .solid = solid};
    if (!shape)
        return fill_from_tree(arena, solid, diagnostics, part, error);
    part->faces = iges_arena_alloc(arena, shape->face_count, sizeof *part->faces);
    if (!part->faces)
        return iges_no_memory(arena->context, error);
    for (; part->face_count < shape->face_count; part->face_count++) {
        iges_part_face *face = &part->faces[part->face_count];
        face->place = shape->place;
        IGES_TRY(iges_primitive_build_face(arena, shape, part->face_count, diagnostics,
                                           &face->trimmed, &face->reversed, error));
    }
    return IGES_OK;
}
