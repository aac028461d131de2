/* A survey from within. Each part is integrated once; its placements only move the result. */
#ifndef IGES_QUERY_MEASURE_SURVEY_H
#define IGES_QUERY_MEASURE_SURVEY_H

#include "model/bodies.h"
#include "query/measure/accumulator.h"
#include "topology/integrate.h"

typedef struct iges_measured_wire {
    iges_mass length;
    iges_box box;
} iges_measured_wire;

typedef struct iges_measured_shell {
    iges_shell shown;
    iges_measures measures;
} iges_measured_shell;

/* Items with one root. They are numbered faces first, then wires, point sets and shells. */
typedef struct iges_root_run {
    iges_de root;
    size_t first, count;
} iges_root_run;

struct iges_survey {
    const iges_scene *scene;
    iges_survey_options options;
    iges_arena arena;
    iges_diagnostics diagnostics;
    iges_topology *topology; /* NULL if volumes are skipped. */
    size_t *first_moments;   /* For each part, and one past the last. */
    iges_moments *moments;   /* For each face of each part, in the part's coordinates. */
    iges_box *face_boxes;    /* For each face of the scene. */
    iges_measured_wire *wires;
    iges_measured_shell *shells; /* Untouched until one is lent. */
    iges_once shells_measured;
    IGES_ARRAY(iges_root_run) by_root;
    iges_accumulator total;
};

static inline const iges_moments *survey_moments(const iges_survey *survey,
                                                 const iges_part_item *item, size_t face)
{
    return &survey->moments[survey->first_moments[item->placed->part] +
                            item->sewn->faces[face].original];
}

/* The centroid of its area, in the part. Taken about that, a volume with gaps survives rotation. */
iges_vec3 iges_shell_center(const iges_survey *survey, const iges_part_item *item,
                            const iges_sewn_shell *shell);

/* A shell's faces and what it encloses. */
iges_accumulator iges_sum_shell(const iges_survey *survey, const iges_part_item *item,
                                size_t shell);

iges_accumulator iges_sum_face(const iges_survey *survey, size_t face);

/* Any item, by the numbers of iges_root_run. A shell gives only what it adds to its faces. */
iges_accumulator iges_sum_item(const iges_survey *survey, size_t item, iges_de *root);

/* Whether a closed body's inertia is one that no solid has. The survey must be `with_inertia`. */
bool iges_body_has_negative_mass(const iges_survey *survey, const iges_part_item *item);

iges_status iges_survey_find_body(const iges_survey *survey, size_t body, iges_part_item *item,
                                  iges_error *error);

#endif
