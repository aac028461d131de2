/* A face made ready for intersection: a hierarchy of hulls round its pieces, and the cuts in it. */
#ifndef IGES_SOLID_BOOLEAN_SHEET_H
#define IGES_SOLID_BOOLEAN_SHEET_H

#include "geom/surface_proxy.h"
#include "solid/boolean/workspace.h"
#include "topology/trimmed_face.h"

/* Bounds on a rectangle of a surface. Those below a smooth piece are made when first asked for. */
typedef struct iges_hull {
    iges_surface_proxy patch; /* Of a group, only the cell is set. */
    iges_box box;             /* With the tolerance. */
    struct iges_hull *halves[2];
    bool group;         /* It spans several smooth pieces, and has nothing below but its halves. */
    bool flat;          /* Enough so for Newton's method. */
    int depths[2];      /* Halvings so far, along each axis. */
    int axis;           /* Of the next. */
    iges_vec3 normal;   /* Of an edge: its direction. */
    double spread;      /* The sine of the angle by which that varies. */
    iges_range slab;    /* Heights along the normal. */
    double sag, radius; /* How far its parameter lines leave their chords, and how tightly. */
} iges_hull;

/* A side of the extent that is a single point. */
typedef struct iges_pole {
    int axis;
    double value;
    iges_vec3 point;
} iges_pole;

/* A piece of a curve that divides a face. It is monotone in u and in v. */
typedef struct iges_cut {
    iges_pcurve_segment segment;
    uint32_t curve; /* The same for all pieces of one smooth curve. */
    const struct iges_sheet *other;
} iges_cut;

/*
 * A face, or else a smooth stretch of an edge. An edge takes part in intersections as a ribbon that
 * stands upright on the other surface: u runs along it, and v is the distance along that normal.
 */
typedef struct iges_sheet {
    const iges_trimmed_face *trimmed;
    const iges_pcurve_segment *edge; /* NULL for a face. */
    iges_range extent[2];
    iges_uv speed;   /* The most that a unit of each parameter is in space, roughly. */
    iges_hull *root; /* NULL if no point is finite. */
    iges_pole poles[4];
    int pole_count;
    IGES_ARRAY(struct iges_sheet) edges;
    IGES_ARRAY(iges_cut) cuts;
} iges_sheet;

void iges_sheet_start(iges_workspace *work, iges_sheet *sheet, const iges_trimmed_face *trimmed);

/* Sets `edges`, unless that has been done. */
void iges_sheet_find_edges(iges_workspace *work, iges_sheet *sheet);

/* NULL if the face has nothing there, or memory ran out. */
iges_hull *iges_hull_half(iges_workspace *work, const iges_sheet *sheet, iges_hull *hull, int half);

/* Of the surface along a unit vector, with the tolerance. */
iges_range iges_hull_heights(const iges_workspace *work, const iges_hull *hull,
                             iges_vec3 direction);

/* Whether a face has all, some or none of the points that are `slack` from `at` in u or in v. */
iges_cover iges_cover_round(const iges_trimmed_face *trimmed, iges_uv at, iges_uv slack);

static inline iges_box sheet_box(const iges_sheet *sheet)
{
    return sheet->root ? sheet->root->box : box_empty();
}

/* A length as steps in u and in v. */
static inline iges_uv sheet_slack(const iges_sheet *sheet, double length)
{
    return (iges_uv){length / sheet->speed.u, length / sheet->speed.v};
}

static inline int hull_depth(const iges_hull *hull)
{
    return hull->depths[0] + hull->depths[1];
}

static inline iges_uv hull_center(const iges_hull *hull)
{
    return (iges_uv){range_middle(hull->patch.cell[0]), range_middle(hull->patch.cell[1])};
}

#endif
