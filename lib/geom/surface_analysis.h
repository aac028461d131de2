/* A surface as a map: where it closes up, where it has poles, and the way back from space. */
#ifndef IGES_GEOM_SURFACE_ANALYSIS_H
#define IGES_GEOM_SURFACE_ANALYSIS_H

#include "geom/project_on_surface.h"
#include "geom/trim.h"

/* Here parameters are unrolled: in a direction that wraps, every value stands for a point. */
typedef struct iges_surface_analysis {
    const iges_surface *surface;
    iges_range range[2];  /* The surface's own, but a cone ends at its tip. */
    iges_range window[2]; /* The same, made finite round the face. */
    double wrap[2];       /* The step that leads back to the same point, or 0. */
    bool closed[2];       /* The range is a whole such step. */
    bool pole[2][2];      /* [axis][end]: the side where that parameter ends is a single point. */
    bool narrow[2][2]; /* It is nearly one, as when a generatrix of few digits misses the axis. */
    iges_vec3 pole_point[2][2];

    /* A grid of starting points for iges_invert_point(). */
    double *seed_at[2];
    size_t seed_count[2];
    iges_vec3 *seeds;
} iges_surface_analysis;

/* `reach` is a box round the face, if one is known; it matters only on a surface without bounds. */
void iges_analyse_surface(iges_surface_analysis *analysis, const iges_surface *surface,
                          iges_box reach);

void iges_unrolled_eval(const iges_surface_analysis *analysis, iges_uv at, int order,
                        iges_vec3 *out);

static inline iges_vec3 unrolled_point(const iges_surface_analysis *analysis, iges_uv at)
{
    iges_vec3 point;
    iges_unrolled_eval(analysis, at, 0, &point);
    return point;
}

/* The multiple of the wrap that is nearest to `step`; 0 if the direction does not wrap. */
static inline double whole_turns(const iges_surface_analysis *analysis, int axis, double step)
{
    return analysis->wrap[axis] > 0 ? analysis->wrap[axis] * round(step / analysis->wrap[axis]) : 0;
}

/* The axis along which the point stays within `tolerance` of itself, as at a pole; or -1. */
int iges_degenerate_axis(const iges_surface_analysis *analysis, iges_uv at, double tolerance);

/* Downhill from `guess`, until a step is shorter in space than `settled`. */
iges_surface_projection iges_invert_point_near(const iges_surface_analysis *analysis,
                                               iges_vec3 point, iges_uv guess, double settled);

/* Must come before iges_invert_point(). False if memory ran out. */
bool iges_seed_inversion(iges_surface_analysis *analysis, iges_arena *arena);

/* The nearest point of all. */
iges_surface_projection iges_invert_point(const iges_surface_analysis *analysis, iges_vec3 point,
                                          double settled);

#endif
