/* Writing the entities of a STEP file, which are numbered as they come. */
#ifndef IGES_EXPORT_STEP_H
#define IGES_EXPORT_STEP_H

#include "export/brep/products.h"
#include "export/sink.h"

typedef size_t step_id;

enum { RECENT_STYLES = 64 };

typedef struct step_writer {
    iges_sink out;
    const brep_assembly *assembly;
    step_id last;
    IGES_ARRAY(step_id) stack;  /* The members of lists whose entities are still to be written. */
    IGES_ARRAY(step_id) styled; /* The styled items of the product that is being written. */
    struct {
        iges_color color;
        step_id id;
    } styles[RECENT_STYLES];
    size_t style_count;
    step_id parameter_space; /* The context of pcurves; 0 until one is written. */
} step_writer;

/* Begins the next entity, with a format for iges_sink_print(), and gives its number. */
#define STEP(writer, ...)                                                                          \
    (iges_sink_print(&(writer)->out, "#%zu=", (writer)->last + 1),                                 \
     iges_sink_print(&(writer)->out, __VA_ARGS__), ++(writer)->last)

static inline void step_push(step_writer *writer, step_id id)
{
    if (!IGES_PUSH(writer->out.context, &writer->stack, id))
        writer->out.status = IGES_ERR_MEMORY;
}

/* Writes as a list what was pushed since the stack had `height` items, and takes it off. */
void iges_step_pop_list(step_writer *writer, size_t height);

/* A string with its quotes. NULL is the empty one. */
void iges_step_text(step_writer *writer, const char *text);

step_id iges_step_point(step_writer *writer, iges_vec3 point);
step_id iges_step_frame(step_writer *writer, iges_vec3 origin, iges_vec3 z, iges_vec3 x);

/* `start` is the point of the edge's first vertex. */
step_id iges_step_curve(step_writer *writer, const brep_body *body, const brep_edge *edge,
                        step_id start);
/* In the direction of the edge. */
step_id iges_step_pcurve(step_writer *writer, const brep_coedge *use, step_id surface);
step_id iges_step_surface(step_writer *writer, const brep_surface *surface);

/* A solid if the body is closed, and otherwise a surface model. */
step_id iges_step_body(step_writer *file, const product_body *body);

#endif
