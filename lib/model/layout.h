/* A scene before its faces are built: which entities are wanted, where, and how often. */
#ifndef IGES_MODEL_LAYOUT_H
#define IGES_MODEL_LAYOUT_H

#include "entity/roles.h"
#include "model/inheritance.h"

/* A face or a primitive solid, to be built once however often it is placed. */
typedef struct iges_build_job {
    const iges_entity *entity;
    const iges_transform *outer; /* To be worked into it; may be NULL. */
    size_t part;
    bool reversed;
    bool must_be_bounded;
    const iges_trimmed_face *trimmed; /* Once built. NULL if that failed, and for a solid. */
} iges_build_job;

/* A job's shape in one of its places. Those of a body follow one another. */
typedef struct iges_placed_job {
    uint32_t job, body;
    iges_lineage lineage;
} iges_placed_job;

typedef struct iges_layout {
    iges_arena arena;
    iges_roles roles;
    IGES_ARRAY(iges_build_job) jobs; /* Those of a part follow one another. */
    IGES_ARRAY(iges_placed_job) placed_jobs;
} iges_layout;

/* Fills the layout, and the scene's instances, bodies, wires and points; its parts stay empty. */
iges_status iges_lay_out_scene(const iges_model *model, const iges_scene_options *options,
                               iges_scene *scene, iges_layout *layout, iges_error *error);

/* Reports that an entity is not in the scene, and the reason that `why` gives. */
void iges_report_left_out(iges_diagnostics *diagnostics, iges_place place, const iges_error *why);
void iges_report_unbounded(iges_diagnostics *diagnostics, iges_place place);

#endif
