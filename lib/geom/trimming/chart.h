/* A surface as a map: where it closes up, where it has poles, and the way back from space. */
#ifndef IGES_GEOM_TRIMMING_CHART_H
#define IGES_GEOM_TRIMMING_CHART_H

#include "geom/trim.h"

/* Here parameters are unrolled: in a direction that wraps, every value stands for a place. */
typedef struct iges_chart {
    const iges_surface *surface;
    iges_range range[2];  /* The surface's own, but a cone ends at its tip. */
    iges_range window[2]; /* The same, made finite round the face. */
    double wrap[2];       /* The step that leads back to the same place, or 0. */
    bool closed[2];       /* The range is a whole such step. */
    bool pole[2][2];      /* [axis][end]: the side where that parameter ends is a single point. */
    bool narrow[2][2]; /* It is nearly one, as when a generatrix of few digits misses the axis. */
    iges_vec3 pole_point[2][2];

    /* A grid of starting places for iges_chart_locate(). */
    double *seed_at[2];
    size_t seed_count[2];
    iges_vec3 *seeds;
} iges_chart;

/* `reach` is a box round the face, if one is known; it matters only on a surface without bounds. */
void iges_chart_init(iges_chart *chart, const iges_surface *surface, iges_box reach);

void iges_chart_eval(const iges_chart *chart, iges_uv at, int order, iges_vec3 *out);

static inline iges_vec3 chart_point(const iges_chart *chart, iges_uv at)
{
    iges_vec3 point;
    iges_chart_eval(chart, at, 0, &point);
    return point;
}

/* The multiple of the wrap that is nearest to `step`; 0 if the direction does not wrap. */
static inline double chart_whole_turns(const iges_chart *chart, int axis, double step)
{
    return chart->wrap[axis] > 0 ? chart->wrap[axis] * round(step / chart->wrap[axis]) : 0;
}

/* The axis along which the point stays within `tolerance` of itself, as at a pole; or -1. */
int iges_chart_idle_axis(const iges_chart *chart, iges_uv at, double tolerance);

/* The place on the surface under a point. */
typedef struct iges_foot {
    iges_uv at;
    iges_vec3 derivatives[3];
    double distance;
} iges_foot;

/* Downhill from `guess`, until a step is shorter in space than `settled`. */
iges_foot iges_chart_descend(const iges_chart *chart, iges_vec3 point, iges_uv guess,
                             double settled);

/* Must come before iges_chart_locate(). False if memory ran out. */
bool iges_chart_sow(iges_chart *chart, iges_arena *arena);

/* The nearest place of all. */
iges_foot iges_chart_locate(const iges_chart *chart, iges_vec3 point, double settled);

#endif
