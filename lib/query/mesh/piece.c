/* Gathering the faces of a part into one piece, and saying what is missing from it. */
#include "query/mesh/mesh.h"

#include <string.h>

enum { SHOWN_DIGITS = 6 };

static void report_face(iges_mesh *mesh, const iges_part_mesh *part, size_t index)
{
    const iges_face_mesh *face = &part->faces[index];
    iges_diagnostics *diagnostics = &mesh->diagnostics;
    iges_place place = part->part->faces[index].place;
    if (face_has_failed(face))
        mesh->summary.failed_face_count += part->copies;
    else if (face->torn)
        iges_diagnose(diagnostics, IGES_SEVERITY_WARNING, place, IGES_CODE("mesh-torn"),
                      "the patches of the surface do not meet, so the mesh is open between them");
    switch (face->fate) {
    case IGES_FACE_MESHED:
        if (face->triangle_count == 0)
            iges_diagnose(diagnostics, IGES_SEVERITY_WARNING, place, IGES_CODE("mesh-collapsed"),
                          "the face is so narrow for the size of its part that its edges were "
                          "joined, so it has no triangles");
        break;
    case IGES_FACE_COARSE:
        mesh->summary.coarse_face_count += part->copies;
        iges_diagnose(diagnostics, IGES_SEVERITY_WARNING, place, IGES_CODE("mesh-coarse"),
                      "the face is too irregular to meet the tolerance and the angle everywhere; "
                      "stopped at %zu triangles",
                      face->triangle_count);
        break;
    case IGES_FACE_UNBOUNDED:
        iges_diagnose(diagnostics, IGES_SEVERITY_ERROR, place, IGES_CODE("mesh-unbounded"),
                      "the face is unbounded, so it cannot be meshed; left out");
        break;
    case IGES_FACE_DEGENERATE:
    case IGES_FACE_TANGLED:
        iges_diagnose(diagnostics, IGES_SEVERITY_ERROR, place, IGES_CODE("mesh-failed"),
                      "the face cannot be meshed, as its boundary %s; left out",
                      face->fate == IGES_FACE_TANGLED ? "is too tangled"
                                                      : "has no extent, or is not finite");
        break;
    }
}

/* How the faces that have been meshed use an edge. */
typedef struct usage {
    size_t count;
    bool one_face;
    uint32_t face; /* One of them. */
} usage;

static usage usage_of(const iges_part_mesh *part, size_t index)
{
    const iges_sewn_edge *edge = &part->topology.edges[index];
    const iges_sewn_coedge *use = &part->topology.coedges[edge->first_coedge];
    usage found = {0, true};
    for (uint32_t i = 0; i < edge->coedge_count; i++, use = &part->topology.coedges[use->next]) {
        if (face_has_failed(&part->faces[use->face]))
            continue;
        found.one_face &= found.count++ == 0 || use->face == found.face;
        found.face = use->face;
    }
    return found;
}

static double edge_length(const iges_edge_mesh *edge)
{
    double length = 0;
    for (size_t i = 1; i < edge->count; i++)
        length += vec3_distance(edge->points[i - 1], edge->points[i]);
    return length;
}

static void report_openings(iges_mesh *mesh, const iges_part_mesh *part)
{
    size_t count = 0, longest = 0;
    double longest_length = -1;
    for (size_t i = 0; i < part->topology.edge_count; i++) {
        if (usage_of(part, i).count % 2 == 0)
            continue;
        count++;
        double length = edge_length(&part->edges[i]);
        if (length > longest_length) {
            longest_length = length;
            longest = i;
        }
    }
    if (count == 0)
        return;
    mesh->summary.open_edge_count += count * part->copies;
    const iges_edge_mesh *edge = &part->edges[longest];
    iges_vec3 at = edge->points[(edge->count - 1) / 2];
    iges_diagnose(&mesh->diagnostics, IGES_SEVERITY_WARNING,
                  part->part->faces[usage_of(part, longest).face].place, IGES_CODE("mesh-open"),
                  "the mesh is open along %zu edge%s; the longest is on this face, at (%s, %s, %s)",
                  count, count == 1 ? "" : "s", IGES_ROUNDED(at.x, SHOWN_DIGITS),
                  IGES_ROUNDED(at.y, SHOWN_DIGITS), IGES_ROUNDED(at.z, SHOWN_DIGITS));
}

/* Counts the segments of the edges that show, and writes them unless `segments` is NULL. */
static size_t list_segments(const iges_part_mesh *part, uint32_t *segments)
{
    size_t count = 0;
    for (size_t i = 0; i < part->topology.edge_count; i++) {
        usage found = usage_of(part, i);
        if (found.count != 1 && found.one_face)
            continue;
        const iges_edge_mesh *edge = &part->edges[i];
        for (size_t j = 0; segments && j + 1 < edge->count; j++)
            memcpy(segments + 2 * (count + j), edge->positions + j, 2 * sizeof *segments);
        count += edge->count - 1;
    }
    return count;
}

/* The arrays of a piece, while they can still be written. */
typedef struct arrays {
    iges_vec3 *positions;
    iges_vertex *vertices;
    uint32_t *triangles, *segments;
    iges_run *face_vertices, *face_triangles;
} arrays;

/* Moves a face to the end of the piece so far. */
static void move_face(iges_face_mesh *face, const arrays *to, iges_mesh_piece *piece)
{
    to->face_vertices[piece->face_count] = (iges_run){piece->vertex_count, face->vertex_count};
    to->face_triangles[piece->face_count] = (iges_run){piece->triangle_count, face->triangle_count};
    for (size_t i = 0; i < 3 * face->triangle_count; i++)
        to->triangles[3 * piece->triangle_count + i] =
            (uint32_t)piece->vertex_count + face->triangles[i];
    for (size_t i = 0; i < face->vertex_count; i++) {
        iges_vertex vertex = face->vertices[i];
        if (vertex.position & IGES_OWN_POINT)
            vertex.position = (uint32_t)piece->position_count + (vertex.position ^ IGES_OWN_POINT);
        to->vertices[piece->vertex_count++] = vertex;
    }
    for (size_t i = 0; i < face->point_count; i++)
        to->positions[piece->position_count++] = face->points[i];
    piece->triangle_count += face->triangle_count;
    piece->face_count++;
    iges_free(face->vertices);
    face->vertices = NULL;
}

bool iges_mesh_add_piece(iges_mesh *mesh, iges_part_mesh *part)
{
    size_t faces = part->part->face_count, segments = list_segments(part, NULL);
    size_t positions = part->positions.count, vertices = 0, triangles = 0;
    for (size_t i = 0; i < faces; i++) {
        positions += part->faces[i].point_count;
        vertices += part->faces[i].vertex_count;
        triangles += part->faces[i].triangle_count;
        report_face(mesh, part, i);
    }
    report_openings(mesh, part);

    iges_arena *arena = &mesh->arena;
    arrays to = {iges_arena_alloc(arena, positions, sizeof *to.positions),
                 iges_arena_alloc(arena, vertices, sizeof *to.vertices),
                 iges_arena_alloc(arena, triangles, 3 * sizeof *to.triangles),
                 iges_arena_alloc(arena, segments, 2 * sizeof *to.segments),
                 iges_arena_alloc(arena, faces, sizeof *to.face_vertices),
                 iges_arena_alloc(arena, faces, sizeof *to.face_triangles)};
    if (!to.positions || !to.vertices || !to.triangles || !to.segments || !to.face_vertices ||
        !to.face_triangles)
        return false;

    iges_mesh_piece *piece = &mesh->pieces[mesh->piece_count++];
    *piece = (iges_mesh_piece){.segment_count = list_segments(part, to.segments),
                               .positions = to.positions,
                               .vertices = to.vertices,
                               .triangles = to.triangles,
                               .segments = to.segments,
                               .face_vertices = to.face_vertices,
                               .face_triangles = to.face_triangles};
    for (size_t i = 0; i < part->positions.count; i++)
        to.positions[piece->position_count++] = part->positions.items[i];
    for (size_t i = 0; i < faces; i++)
        move_face(&part->faces[i], &to, piece);
    mesh->summary.triangle_count += triangles * part->copies;
    return true;
}
