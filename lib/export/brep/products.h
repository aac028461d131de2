/* A scene as an assembly of products, each stored once however often it is placed. */
#ifndef IGES_EXPORT_PRODUCTS_H
#define IGES_EXPORT_PRODUCTS_H

#include "export/brep/brep.h"
#include "model/scene.h"
#include <igeskit/brep.h>

/* A body of the scene within a product. */
typedef struct product_body {
    const char *name; /* May be NULL. */
    const iges_placed_part *placed;
    const iges_part_topology *topology;
    const iges_sewn_body *sewn;
    iges_transform map; /* From the part to the product. It may scale and mirror. */
    brep_body brep;
} product_body;

typedef struct product_instance {
    const char *name; /* May be NULL. */
    size_t product;
    iges_transform placement; /* Rigid. */
} product_instance;

/* It has bodies or instances, and never both. */
typedef struct brep_product {
    const char *name;
    product_body *bodies;
    product_instance *instances;
    size_t body_count, instance_count;
} brep_product;

typedef struct brep_assembly {
    const iges_scene *scene;
    iges_brep_options options;
    double scale; /* From the scene's unit to that of the output. */
    iges_arena arena;
    iges_diagnostics diagnostics;
    IGES_ARRAY(brep_product) products; /* Each comes after those in it, so the last is the whole. */
    double gap;                        /* The widest of its bodies', and more than 0. */
} brep_assembly;

/* Gathers and converts the bodies, and tells `warn`. Release the assembly even if this fails. */
iges_status iges_assembly_build(brep_assembly *assembly, const iges_scene *scene,
                                const iges_brep_options *options, double scale, iges_error *error);
void iges_assembly_release(brep_assembly *assembly);

/* products.c: fills in the products, all but each body's `brep`. */
iges_status iges_find_products(brep_assembly *assembly, iges_error *error);

/* body.c: fills in `brep`. */
iges_status iges_convert_body(brep_assembly *assembly, product_body *body, iges_error *error);

/* A body's faces count from 0, shell by shell. This gives one's number in the part. */
static inline uint32_t body_part_face(const product_body *body, uint32_t face)
{
    return body->topology->faces_by_shell[body->sewn->first_rank + face];
}

static inline const iges_face *body_face(const iges_scene *scene, const product_body *body,
                                         uint32_t face)
{
    uint32_t original = body->topology->faces[body_part_face(body, face)].original;
    return iges_scene_get_face(scene, body->placed->first_face + original);
}

static inline bool same_color(iges_color a, iges_color b)
{
    return a.set == b.set && a.r == b.r && a.g == b.g && a.b == b.b;
}

/* The colour that all faces have; not `set` if they differ. */
iges_color iges_body_color(const iges_scene *scene, const product_body *body);

/* The face's name if it has one of its own, and not just its body's. Else NULL. */
const char *iges_own_face_name(const iges_scene *scene, const product_body *body, uint32_t face);

#endif
