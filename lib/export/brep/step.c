/* A STEP file of AP214: its header, units and products, and how those are placed in one another. */
#include "export/brep/step.h"
#include "export/meshed_scene.h"

#include <stdio.h>

typedef struct step_unit {
    double millimetres;
    const char *prefix; /* Of the metre; NULL if it has only a name. */
    const char *name;
} step_unit;

static const step_unit UNITS[] = {{1, ".MILLI."},       {10, ".CENTI."},    {1000, "$"},
                                  {1e6, ".KILO."},      {0.001, ".MICRO."}, {25.4, NULL, "INCH"},
                                  {304.8, NULL, "FOOT"}};

/* What every product refers to. */
typedef struct step_setting {
    step_id product_context, definition_context, length, angle, solid_angle, uncertainty;
} step_setting;

typedef struct written_product {
    step_id definition, representation, origin;
} written_product;

/* The scene's own unit if STEP has it, and otherwise millimetres, with the `scale` that gives them.
 */
static const step_unit *choose_unit(const iges_scene *scene, double *scale)
{
    *scale = iges_scene_mm_per_unit(scene);
    for (size_t i = 0; i < IGES_COUNT(UNITS); i++) {
        if (fabs(*scale / UNITS[i].millimetres - 1) < IGES_SMALLEST) {
            *scale = 1;
            return &UNITS[i];
        }
    }
    return &UNITS[0];
}

/* The date is that of the IGES file, so the same input gives the same bytes. */
static void write_header(step_writer *writer)
{
    const iges_model *model = writer->assembly->scene->model;
    const iges_global *global = model ? &model->global : &(iges_global){.written = ""};
    const char *date = global->written;
    size_t digits = strspn(date, "0123456789");
    char stamp[sizeof "YYYY-MM-DDTHH:NN:SS"] = "";
    if ((digits == 6 || digits == 8) && date[digits] == '.' &&
        strspn(date + digits + 1, "0123456789") == 6) {
        const char *year = date + digits - 6;
        snprintf(stamp, sizeof stamp, "%.2s%.2s-%.2s-%.2sT%.2s:%.2s:%.2s",
                 digits == 8 ? date : "19", year, year + 2, year + 4, year + 7, year + 9,
                 year + 11);
    }
    iges_sink_print(
        &writer->out,
        "ISO-10303-21;\nHEADER;\nFILE_DESCRIPTION(('Converted from IGES'),'2;1');\nFILE_NAME(");
    iges_step_text(writer, writer->assembly->options.name);
    iges_sink_print(&writer->out, ",'%s',(", stamp);
    iges_step_text(writer, global->author);
    iges_sink_print(&writer->out, "),(");
    iges_step_text(writer, global->organization);
    iges_sink_print(&writer->out, "),'igeskit %s',", iges_version());
    iges_step_text(writer, global->system);
    iges_sink_print(
        &writer->out,
        ",'');\nFILE_SCHEMA(('AUTOMOTIVE_DESIGN { 1 0 10303 214 1 1 1 1 }'));\nENDSEC;\nDATA;\n");
}

static step_setting write_setting(step_writer *writer, const step_unit *unit)
{
    step_setting ids;
    step_id application = STEP(
        writer, "APPLICATION_CONTEXT('core data for automotive mechanical design processes');\n");
    STEP(writer,
         "APPLICATION_PROTOCOL_DEFINITION('international "
         "standard','automotive_design',2000,#%zu);\n",
         application);
    ids.product_context = STEP(writer, "PRODUCT_CONTEXT('',#%zu,'mechanical');\n", application);
    ids.definition_context =
        STEP(writer, "PRODUCT_DEFINITION_CONTEXT('part definition',#%zu,'design');\n", application);
    ids.length = STEP(writer, "(LENGTH_UNIT()NAMED_UNIT(*)SI_UNIT(%s,.METRE.));\n",
                      unit->name ? ".MILLI." : unit->prefix);
    if (unit->name) {
        step_id measure = STEP(writer, "LENGTH_MEASURE_WITH_UNIT(LENGTH_MEASURE(%G),#%zu);\n",
                               unit->millimetres, ids.length);
        step_id exponents = STEP(writer, "DIMENSIONAL_EXPONENTS(1.,0.,0.,0.,0.,0.,0.);\n");
        ids.length =
            STEP(writer, "(CONVERSION_BASED_UNIT('%s',#%zu)LENGTH_UNIT()NAMED_UNIT(#%zu));\n",
                 unit->name, measure, exponents);
    }
    ids.angle = STEP(writer, "(NAMED_UNIT(*)PLANE_ANGLE_UNIT()SI_UNIT($,.RADIAN.));\n");
    ids.solid_angle = STEP(writer, "(NAMED_UNIT(*)SI_UNIT($,.STERADIAN.)SOLID_ANGLE_UNIT());\n");
    ids.uncertainty = STEP(writer,
                           "UNCERTAINTY_MEASURE_WITH_UNIT(LENGTH_MEASURE(%G),#%zu,'distance_"
                           "accuracy_value','the widest gap');\n",
                           writer->assembly->gap, ids.length);
    return ids;
}

/* Each product has its own, since a placement leads from one context to another. */
static step_id write_context(step_writer *writer, const step_setting *ids)
{
    return STEP(writer,
                "(GEOMETRIC_REPRESENTATION_CONTEXT(3)GLOBAL_UNCERTAINTY_ASSIGNED_CONTEXT((#%zu))\n"
                "GLOBAL_UNIT_ASSIGNED_CONTEXT((#%zu,#%zu,#%zu))REPRESENTATION_CONTEXT('','3D'));\n",
                ids->uncertainty, ids->length, ids->angle, ids->solid_angle);
}

/* Of the items that were pushed since the stack had `height`. */
static step_id write_representation(step_writer *writer, const char *type, size_t height,
                                    step_id context)
{
    step_id id = STEP(writer, "%s_REPRESENTATION('',", type);
    iges_step_pop_list(writer, height);
    iges_sink_print(&writer->out, ",#%zu);\n", context);
    return id;
}

/* Solids and surface models cannot share a representation. 0 if the product has none of the kind.
 */
static step_id write_bodies(step_writer *writer, const brep_product *product, bool closed,
                            step_id origin, step_id context)
{
    size_t height = writer->stack.count;
    for (size_t i = 0; i < product->body_count; i++) {
        const product_body *body = &product->bodies[i];
        if (body->brep.shell_count > 0 && body->brep.closed == closed)
            step_push(writer, iges_step_body(writer, body));
    }
    if (writer->stack.count == height)
        return 0;
    step_push(writer, origin);
    return write_representation(writer, closed ? "ADVANCED_BREP_SHAPE" : "MANIFOLD_SURFACE_SHAPE",
                                height, context);
}

static step_id write_part_shape(step_writer *writer, const brep_product *product, step_id origin,
                                step_id context)
{
    step_id solids = write_bodies(writer, product, true, origin, context);
    step_id surfaces = write_bodies(writer, product, false, origin, context);
    size_t height = writer->stack.count;
    for (size_t i = 0; i < writer->styled.count; i++)
        step_push(writer, writer->styled.items[i]);
    if (writer->styled.count > 0)
        write_representation(writer, "MECHANICAL_DESIGN_GEOMETRIC_PRESENTATION", height, context);
    writer->styled.count = 0;
    if (!solids != !surfaces)
        return solids + surfaces;
    step_id whole = STEP(writer, "SHAPE_REPRESENTATION('',(#%zu),#%zu);\n", origin, context);
    for (int i = 0; solids && i < 2; i++)
        STEP(writer, "SHAPE_REPRESENTATION_RELATIONSHIP('','',#%zu,#%zu);\n", whole,
             i == 0 ? solids : surfaces);
    return whole;
}

static step_id write_definition(step_writer *writer, const step_setting *ids, const char *name,
                                step_id representation)
{
    step_id product = STEP(writer, "PRODUCT(");
    for (int i = 0; i < 2; i++) {
        iges_step_text(writer, name);
        sink_add(&writer->out, ",", 1);
    }
    iges_sink_print(&writer->out, "'',(#%zu));\n", ids->product_context);
    STEP(writer, "PRODUCT_RELATED_PRODUCT_CATEGORY('part',$,(#%zu));\n", product);
    step_id version = STEP(writer, "PRODUCT_DEFINITION_FORMATION('','',#%zu);\n", product);
    step_id definition = STEP(writer, "PRODUCT_DEFINITION('design','',#%zu,#%zu);\n", version,
                              ids->definition_context);
    step_id shape = STEP(writer, "PRODUCT_DEFINITION_SHAPE('','',#%zu);\n", definition);
    STEP(writer, "SHAPE_DEFINITION_REPRESENTATION(#%zu,#%zu);\n", shape, representation);
    return definition;
}

static void write_instance(step_writer *writer, const char *name, written_product parent,
                           written_product child, step_id frame)
{
    step_id usage = STEP(writer, "NEXT_ASSEMBLY_USAGE_OCCURRENCE('%zu',", writer->last + 1);
    iges_step_text(writer, name);
    iges_sink_print(&writer->out, ",'',#%zu,#%zu,$);\n", parent.definition, child.definition);
    step_id shape = STEP(writer, "PRODUCT_DEFINITION_SHAPE('','',#%zu);\n", usage);
    step_id map =
        STEP(writer, "ITEM_DEFINED_TRANSFORMATION('','',#%zu,#%zu);\n", child.origin, frame);
    step_id relation = STEP(writer,
                            "(REPRESENTATION_RELATIONSHIP('','',#%zu,#%zu)\n"
                            "REPRESENTATION_RELATIONSHIP_WITH_TRANSFORMATION(#%zu)SHAPE_"
                            "REPRESENTATION_RELATIONSHIP());\n",
                            child.representation, parent.representation, map);
    STEP(writer, "CONTEXT_DEPENDENT_SHAPE_REPRESENTATION(#%zu,#%zu);\n", relation, shape);
}

static step_id write_placement(step_writer *writer, iges_transform map)
{
    return iges_step_frame(writer, transform_column(&map, 3), transform_column(&map, 2),
                           transform_column(&map, 0));
}

static written_product write_product(step_writer *writer, const step_setting *ids,
                                     const brep_product *product, const written_product *earlier)
{
    step_id context = write_context(writer, ids);
    written_product own = {.origin = write_placement(writer, transform_identity())};
    step_id frame_size = own.origin - context;
    if (product->instance_count == 0) {
        own.representation = write_part_shape(writer, product, own.origin, context);
    } else {
        size_t height = writer->stack.count;
        step_push(writer, own.origin);
        for (size_t i = 0; i < product->instance_count; i++)
            step_push(writer, write_placement(writer, product->instances[i].placement));
        own.representation = write_representation(writer, "SHAPE", height, context);
    }
    own.definition = write_definition(writer, ids, product->name, own.representation);
    for (size_t i = 0; i < product->instance_count; i++) {
        const product_instance *instance = &product->instances[i];
        write_instance(writer,
                       instance->name ? instance->name
                                      : writer->assembly->products.items[instance->product].name,
                       own, earlier[instance->product], own.origin + (i + 1) * frame_size);
    }
    return own;
}

static iges_status write_file(brep_assembly *assembly, const step_unit *unit, iges_write_fn *write,
                              void *user, iges_error *error)
{
    written_product *written =
        iges_arena_alloc(&assembly->arena, assembly->products.count, sizeof *written);
    if (!written)
        return iges_no_memory(assembly->arena.context, error);
    step_writer writer = {{assembly->arena.context, write, user}, assembly};
    write_header(&writer);
    step_setting ids = write_setting(&writer, unit);
    for (size_t i = 0; i < assembly->products.count; i++)
        written[i] = write_product(&writer, &ids, &assembly->products.items[i], written);
    iges_sink_print(&writer.out, "ENDSEC;\nEND-ISO-10303-21;\n");
    iges_free(writer.stack.items);
    iges_free(writer.styled.items);
    return iges_sink_close(&writer.out, error);
}

iges_status iges_scene_write_step(const iges_scene *scene, iges_write_fn *write, void *user,
                                  const iges_brep_options *options, iges_error *error)
{
    if (!scene || !write)
        return iges_fail(error, IGES_ERR_ARGUMENT, "the scene or the output is NULL");
    double scale;
    const step_unit *unit = choose_unit(scene, &scale);
    brep_assembly assembly;
    iges_status status = iges_assembly_build(&assembly, scene, options, scale, error);
    if (status == IGES_OK)
        status = write_file(&assembly, unit, write, user, error);
    iges_assembly_release(&assembly);
    return status;
}
