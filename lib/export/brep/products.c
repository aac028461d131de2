/*
 * From the scene's tree of occurrences to products. Each instance and each named group becomes
 * one, unless an earlier product is the same. Placements must be rigid, so an instance that scales
 * or mirrors gets a product of its own, with that worked into the geometry.
 */
#include "export/brep/products.h"

#include "export/hash.h"
#include "model/bodies.h"
#include <igeskit/assembly.h>

#include <stdio.h>

/* What printing does to the entries of a matrix, and so to a product of two. */
static const double MATRIX_NOISE = 4 * IGES_PRINTED;

typedef struct tree_node {
    size_t owner;         /* The occurrence whose product takes its bodies: itself, or one above. */
    iges_transform frame; /* Rigid, from that product to the output's space. */
    brep_product product;
    size_t room; /* For instances, which are put in from the end. */
} tree_node;

typedef struct product_finder {
    brep_assembly *assembly;
    const iges_topology *topology;
    tree_node *nodes;
    hash_table table;
    const brep_product *wanted;
} product_finder;

static iges_transform to_output(const brep_assembly *assembly, const iges_transform *map)
{
    iges_transform scaling = transform_scaling(assembly->scale);
    return iges_transform_compose(&scaling, map);
}

/* What is left over is a scaling, with x reversed if the map mirrors. */
static iges_transform rigid_part(iges_transform map)
{
    iges_vec3 z = vec3_direction(transform_column(&map, 2));
    iges_vec3 x = vec3_direction(vec3_reject(transform_column(&map, 0), z));
    x = vec3_scale(x, transform_determinant(&map) < 0 ? -1 : 1);
    return transform_from_frame(x, vec3_cross(z, x), z, transform_column(&map, 3));
}

static iges_transform seen_from(const iges_transform *frame, const iges_transform *map)
{
    iges_vec3 columns[4];
    for (int i = 0; i < 4; i++)
        columns[i] = transform_transposed(
            frame,
            vec3_add_scaled(transform_column(map, i), transform_column(frame, 3), i == 3 ? -1 : 0));
    return transform_from_frame(columns[0], columns[1], columns[2], columns[3]);
}

static bool same_map(const iges_transform *a, const iges_transform *b)
{
    for (int i = 0; i < 4; i++)
        if (vec3_distance(transform_column(a, i), transform_column(b, i)) >
            MATRIX_NOISE * vec3_length(transform_column(a, i)))
            return false;
    return true;
}

static void start_nodes(product_finder *finder)
{
    const iges_scene *scene = finder->assembly->scene;
    finder->nodes[0] = (tree_node){0, transform_identity(), {finder->assembly->options.name}, 1};
    const iges_occurrence *own;
    for (size_t i = 1; (own = iges_scene_get_occurrence(scene, i)); i++) {
        tree_node *parent = &finder->nodes[finder->nodes[own->parent].owner];
        bool is_instance = own->kind == IGES_OCCURRENCE_INSTANCE;
        finder->nodes[i] = (tree_node){parent->owner};
        if (!is_instance && !(own->kind == IGES_OCCURRENCE_GROUP && own->name))
            continue;
        iges_transform map =
            to_output(finder->assembly, &iges_scene_get_instance(scene, own->instance)->transform);
        finder->nodes[i] =
            (tree_node){i, rigid_part(map), {is_instance ? own->definition_name : own->name}, 1};
        parent->room++;
    }
}

/* Also gives the occurrence that holds all of the body. */
static product_body find_body(const product_finder *finder, size_t index, size_t *occurrence)
{
    const iges_scene *scene = finder->assembly->scene;
    iges_part_item item;
    iges_topology_find(finder->topology, IGES_ITEM_BODY, index, &item, NULL);
    product_body body = {NULL, item.placed, item.sewn, &item.sewn->bodies[item.index]};
    *occurrence = body_face(scene, &body, 0)->occurrence;
    body.name = iges_own_face_name(scene, &body, 0);
    for (uint32_t i = 1; i < body.sewn->face_count; i++) {
        size_t other = body_face(scene, &body, i)->occurrence;
        if (other != *occurrence)
            *occurrence = iges_scene_find_common_occurrence(scene, *occurrence, other);
        if (body.name && !same_text(body.name, iges_own_face_name(scene, &body, i)))
            body.name = NULL;
    }
    const iges_occurrence *holder = iges_scene_get_occurrence(scene, *occurrence);
    if (holder->kind == IGES_OCCURRENCE_SOLID && holder->name)
        body.name = holder->name;

    iges_transform placement = to_output(finder->assembly, &item.placed->placement);
    body.map = seen_from(&finder->nodes[finder->nodes[*occurrence].owner].frame, &placement);
    double scale = cbrt(transform_determinant(&body.map));
    iges_transform plain =
        transform_scaling(fabs(fabs(scale) - 1) < MATRIX_NOISE ? 1 : fabs(scale));
    plain.m[0][0] = copysign(plain.m[0][0], scale);
    body.map = same_map(&plain, &body.map) ? plain : body.map;
    return body;
}

/* The first pass counts each product's bodies, and the second puts them in. */
static bool share_out_bodies(product_finder *finder, iges_arena *arena)
{
    size_t count = iges_topology_count_bodies(finder->topology);
    for (int pass = 0; pass < 2; pass++) {
        for (size_t i = 0, occurrence; i < count; i++) {
            product_body body = find_body(finder, i, &occurrence);
            brep_product *product = &finder->nodes[finder->nodes[occurrence].owner].product;
            if (pass == 1 && !product->bodies) {
                product->bodies = iges_arena_alloc(arena, product->body_count, sizeof body);
                product->body_count = 0;
                if (!product->bodies)
                    return false;
            }
            if (pass == 1)
                product->bodies[product->body_count] = body;
            product->body_count++;
        }
    }
    return true;
}

static bool same_body(const iges_scene *scene, const product_body *a, const product_body *b)
{
    bool same = a->sewn == b->sewn && same_text(a->name, b->name) && same_map(&a->map, &b->map);
    for (uint32_t i = 0; same && i < a->sewn->face_count; i++)
        same =
            same_color(body_face(scene, a, i)->source.color, body_face(scene, b, i)->source.color);
    return same;
}

static bool is_wanted(const void *user, size_t index)
{
    const product_finder *finder = user;
    const brep_product *a = finder->wanted, *b = &finder->assembly->products.items[index];
    bool same = a->body_count == b->body_count && a->instance_count == b->instance_count &&
                same_text(a->name, b->name);
    for (size_t i = 0; same && i < a->body_count; i++)
        same = same_body(finder->assembly->scene, &a->bodies[i], &b->bodies[i]);
    for (size_t i = 0; same && i < a->instance_count; i++)
        same = a->instances[i].product == b->instances[i].product &&
               same_text(a->instances[i].name, b->instances[i].name) &&
               same_map(&a->instances[i].placement, &b->instances[i].placement);
    return same;
}

/* The number of the product that equals this one, which may be new. SIZE_MAX without memory. */
static size_t intern_product(product_finder *finder, brep_product product)
{
    brep_assembly *assembly = finder->assembly;
    uint64_t hash = hash_text(1, product.name);
    for (const product_body *body = product.bodies;
         body && body < product.bodies + product.body_count; body++) {
        iges_color color = body_face(assembly->scene, body, 0)->source.color;
        hash = hash_add(hash_add(hash, body->placed->part), body->sewn->first_rank);
        hash =
            hash_add(hash, (uint64_t)llround(1024 * log(fabs(transform_determinant(&body->map)))));
        hash = hash_add(hash, (uint64_t)llround(255 * (color.r + 256 * (color.g + 256 * color.b))));
    }
    for (size_t i = 0; i < product.instance_count; i++)
        hash = hash_add(hash, product.instances[i].product);
    finder->wanted = &product;
    size_t next = assembly->products.count;
    size_t index =
        iges_hash_intern(assembly->arena.context, &finder->table, hash, is_wanted, finder, next);
    finder->wanted = NULL;
    return index != next || IGES_PUSH(assembly->arena.context, &assembly->products, product)
               ? index
               : SIZE_MAX;
}

static bool prepend_instance(product_finder *finder, tree_node *node, product_instance instance)
{
    brep_product *product = &node->product;
    if (!product->instances) {
        product->instances =
            iges_arena_alloc(&finder->assembly->arena, node->room, sizeof instance);
        if (!product->instances)
            return false;
        product->instances += node->room;
    }
    *--product->instances = instance;
    product->instance_count++;
    return instance.product != SIZE_MAX;
}

/* Its children must be finished. Bodies that stand beside instances become a part of their own. */
static bool finish_node(product_finder *finder, size_t index)
{
    tree_node *node = &finder->nodes[index];
    brep_product *product = &node->product;
    const iges_occurrence *own = iges_scene_get_occurrence(finder->assembly->scene, index);
    if (product->body_count + product->instance_count == 0)
        return true;
    if (!product->name) {
        char name[IGES_NUMBER_SIZE];
        size_t length = (size_t)snprintf(name, sizeof name, "D%d", (int)own->definition);
        if (!(product->name = iges_arena_text(&finder->assembly->arena, name, length)))
            return false;
    }
    if (product->body_count > 0 && product->instance_count > 0) {
        brep_product part = {product->name, product->bodies, .body_count = product->body_count};
        if (part.body_count == 1 && part.bodies->name)
            part.name = part.bodies->name;
        product->bodies = NULL;
        product->body_count = 0;
        if (!prepend_instance(
                finder, node,
                (product_instance){NULL, intern_product(finder, part), transform_identity()}))
            return false;
    }
    size_t number = intern_product(finder, *product);
    if (index == 0)
        return number != SIZE_MAX;
    tree_node *parent = &finder->nodes[finder->nodes[own->parent].owner];
    return prepend_instance(
        finder, parent,
        (product_instance){own->name, number, seen_from(&parent->frame, &node->frame)});
}

iges_status iges_find_products(brep_assembly *assembly, iges_error *error)
{
    iges_topology *topology;
    iges_topology_options options = {sizeof options, assembly->options.threads};
    IGES_TRY(iges_topology_create(assembly->scene, &options, &topology, error));
    iges_diagnostics_adopt(&assembly->diagnostics, &topology->diagnostics);
    size_t count = iges_scene_count_occurrences(assembly->scene);
    product_finder finder = {assembly, topology,
                             iges_alloc(assembly->arena.context, count, sizeof *finder.nodes)};
    if (finder.nodes)
        start_nodes(&finder);
    bool stored = finder.nodes && share_out_bodies(&finder, &assembly->arena);
    for (size_t i = count; stored && i-- > 0;)
        stored = finish_node(&finder, i);
    iges_free(finder.nodes);
    iges_free(finder.table.slots);
    iges_topology_free(topology);
    return stored ? IGES_OK : iges_no_memory(assembly->arena.context, error);
}
