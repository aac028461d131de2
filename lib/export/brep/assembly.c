/* From a scene to products that are ready to be written. */
#include "export/brep/products.h"

#include "base/parallel.h"

static void warn_of_curves(brep_assembly *assembly)
{
    size_t curves = iges_scene_count_wires(assembly->scene), points = 0;
    const iges_point_set *set;
    for (size_t i = 0; (set = iges_scene_get_point_set(assembly->scene, i)); i++)
        points += set->count;
    if (curves + points > 0)
        iges_diagnose(&assembly->diagnostics, IGES_SEVERITY_WARNING, IGES_NOWHERE,
                      IGES_CODE("curves-left-out"),
                      "left out %zu curve%s and %zu point%s, which are no part of a body", curves,
                      curves == 1 ? "" : "s", points, points == 1 ? "" : "s");
}

static iges_status convert_bodies(brep_assembly *assembly, iges_error *error)
{
    size_t shell_count = 0;
    for (size_t i = 0; i < assembly->products.count; i++) {
        const brep_product *product = &assembly->products.items[i];
        for (size_t k = 0; k < product->body_count; k++) {
            IGES_TRY(iges_convert_body(assembly, &product->bodies[k], error));
            assembly->gap = iges_max(product->bodies[k].brep.gap, assembly->gap);
            shell_count += product->bodies[k].brep.shell_count;
        }
    }
    warn_of_curves(assembly);
    IGES_TRY(iges_diagnostics_finish(&assembly->diagnostics, error));
    for (size_t i = 0; assembly->options.warn && i < assembly->diagnostics.list.count; i++)
        assembly->options.warn(assembly->options.warn_user, &assembly->diagnostics.list.items[i]);
    return shell_count > 0 ? IGES_OK
                           : iges_fail(error, IGES_ERR_NOT_FOUND, "there are no faces to write");
}

iges_status iges_assembly_build(brep_assembly *assembly, const iges_scene *scene,
                                const iges_brep_options *options, double scale, iges_error *error)
{
    *assembly =
        (brep_assembly){scene, .scale = scale, {scene->context}, {.arena = {scene->context}}};
    iges_brep_options *chosen = &assembly->options;
    iges_sized_read(chosen, sizeof *chosen, options);
    if (!isfinite(sqrt(chosen->tolerance)))
        return iges_fail(error, IGES_ERR_ARGUMENT,
                         "the tolerance is %s, expected a positive number",
                         IGES_NUM(chosen->tolerance));
    IGES_TRY(iges_check_threads(chosen->threads, error));
    if (!chosen->name || !*chosen->name)
        chosen->name =
            scene->model && *scene->model->global.product ? scene->model->global.product : "model";
    IGES_TRY(iges_find_products(assembly, error));
    return convert_bodies(assembly, error);
}

void iges_assembly_release(brep_assembly *assembly)
{
    iges_free(assembly->products.items);
    iges_diagnostics_release(&assembly->diagnostics);
    iges_arena_release(&assembly->arena);
}

iges_color iges_body_color(const iges_scene *scene, const product_body *body)
{
    iges_color color = body_face(scene, body, 0)->source.color;
    for (uint32_t i = 1; color.set && i < body->sewn->face_count; i++)
        color.set = same_color(color, body_face(scene, body, i)->source.color);
    return color;
}

const char *iges_own_face_name(const iges_scene *scene, const product_body *body, uint32_t face)
{
    const iges_entity *entity =
        scene->model ? model_entity(scene->model, body_face(scene, body, face)->source.de) : NULL;
    return entity && iges_entity_class(entity) != IGES_CLASS_SOLID
               ? iges_entity_name(scene->model, entity)
               : NULL;
}
