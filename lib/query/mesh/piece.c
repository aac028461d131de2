/* Gathering the faces of a part into one piece, and saying what is missing from it. */
#include "query/mesh/mesh.h"
#include "query/mesh/triangulation.h"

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
    if (face->crowded)
        iges_diagnose(diagnostics, IGES_SEVERITY_WARNING, place, IGES_CODE("mesh-nonmanifold"),
                      "the boundary of the face touches or crosses itself, so its mesh has a side "
                      "with more than two triangles");
    if (face->wrong_area)
        iges_diagnose(diagnostics, IGES_SEVERITY_WARNING, place, IGES_CODE("mesh-area"),
                      "the face has an area of %s, but its mesh has %s; its boundary or its "
                      "surface may cross itself, so both are in doubt",
                      IGES_ROUNDED(face->true_area, 3), IGES_ROUNDED(face->mesh_area, 3));
    switch (face->status) {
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
                      face->status == IGES_FACE_TANGLED ? "is too tangled"
                                                        : "has no extent, or is not finite");
        break;
    }
}

/* The faces on an edge that have been meshed, and how many there are. */
static size_t meshed_faces(const iges_part_mesh *part, size_t index, uint32_t faces[2])
{
    const iges_sewn_coedge *first = first_coedge(part, index);
    const iges_sewn_coedge *second = &part->topology->coedges[first->next];
    size_t count = 0;
    if (!face_has_failed(&part->faces[first->face]))
        faces[count++] = first->face;
    if (second != first && !face_has_failed(&part->faces[second->face]))
        faces[count++] = second->face;
    return count;
}

static double edge_length(const iges_edge_mesh *edge)
{
    double length = 0;
    for (size_t i = 1; i < edge->count; i++)
        length += vec3_distance(edge->points[i - 1], edge->points[i]);
    return length;
}

/* It has a face on one side only, or two that disagree on which way is out. */
static bool is_open(const iges_part_mesh *part, size_t index)
{
    uint32_t faces[2];
    size_t count = meshed_faces(part, index, faces);
    return count == 1 || (count == 2 && part->topology->edges[index].open);
}

static void report_openings(iges_mesh *mesh, const iges_part_mesh *part)
{
    size_t count = 0, longest = 0;
    uint32_t faces[2];
    double longest_length = -1;
    for (size_t i = 0; i < part->topology->edge_count; i++) {
        if (!is_open(part, i))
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
    iges_vec3 at = edge->collapsed
                       ? part->topology->vertices[first_coedge(part, longest)->vertex[0]]
                       : edge->points[(edge->count - 1) / 2];
    meshed_faces(part, longest, faces);
    iges_diagnose(&mesh->diagnostics, IGES_SEVERITY_WARNING, part->part->faces[faces[0]].place,
                  IGES_CODE("mesh-open"),
                  "the mesh is open along %zu edge%s; the longest is on this face, at (%s, %s, %s)",
                  count, count == 1 ? "" : "s", IGES_ROUNDED(at.x, SHOWN_DIGITS),
                  IGES_ROUNDED(at.y, SHOWN_DIGITS), IGES_ROUNDED(at.z, SHOWN_DIGITS));
}

/* The topology says what is closed: a shell without open edges may still bound no volume. */
static void report_shells(iges_mesh *mesh, const iges_part_mesh *part)
{
    for (size_t i = 0; i < part->topology->shell_count; i++) {
        const iges_sewn_shell *shell = &part->topology->shells[i];
        if (!shell->closed && shell->open_edge_count == 0 &&
            !face_has_failed(&part->faces[shell->first_face]))
            iges_diagnose(
                &mesh->diagnostics, IGES_SEVERITY_WARNING,
                part->part->faces[shell->first_face].place, IGES_CODE("mesh-open"),
                "the shell of this face is flat or one-sided, so its mesh bounds no volume");
    }
}

/* Counts the segments of the open edges, or of the others that show, and writes them if asked. */
static size_t list_segments(const iges_part_mesh *part, bool open, uint32_t *segments)
{
    size_t count = 0;
    for (size_t i = 0; i < part->topology->edge_count; i++) {
        uint32_t faces[2] = {IGES_NONE, IGES_NONE};
        meshed_faces(part, i, faces);
        if (is_open(part, i) != open || (!open && faces[0] == faces[1]) || part->edges[i].collapsed)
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
    size_t *second_side_counts;
} arrays;

/* Moves a face to the end of the piece so far, and into the runs of its next face. */
static void move_face(iges_face_mesh *face, const arrays *to, iges_mesh_piece *piece)
{
    to->face_vertices[piece->face_count].count += face->vertex_count;
    to->face_triangles[piece->face_count].count += face->triangle_count;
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
    iges_free(face->vertices);
    face->vertices = NULL;
}

bool iges_mesh_add_piece(iges_mesh *mesh, iges_part_mesh *part)
{
    size_t faces = 0, open = list_segments(part, true, NULL);
    size_t segments = open + list_segments(part, false, NULL);
    size_t positions = part->positions.count, vertices = 0, triangles = 0;
    for (uint32_t i = 0; i < part->part->face_count; i++) {
        uint32_t original = part->topology->faces[i].original;
        positions += part->faces[i].point_count;
        vertices += part->faces[i].vertex_count;
        triangles += part->faces[i].triangle_count;
        if (original == i)
            report_face(mesh, part, faces++);
        else
            part->faces[original].second_side = &part->faces[i];
    }
    report_openings(mesh, part);
    report_shells(mesh, part);

    iges_arena *arena = &mesh->arena;
    arrays to = {iges_arena_alloc(arena, positions, sizeof *to.positions),
                 iges_arena_alloc(arena, vertices, sizeof *to.vertices),
                 iges_arena_alloc(arena, triangles, 3 * sizeof *to.triangles),
                 iges_arena_alloc(arena, segments, 2 * sizeof *to.segments),
                 iges_arena_alloc(arena, faces, sizeof *to.face_vertices),
                 iges_arena_alloc(arena, faces, sizeof *to.face_triangles),
                 iges_arena_zeroed(arena, faces, sizeof *to.second_side_counts)};
    if (!to.positions || !to.vertices || !to.triangles || !to.segments || !to.face_vertices ||
        !to.face_triangles || !to.second_side_counts)
        return false;

    iges_mesh_piece *piece = &mesh->pieces[mesh->piece_count++];
    list_segments(part, true, to.segments);
    list_segments(part, false, to.segments + 2 * open);
    *piece = (iges_mesh_piece){.segment_count = segments,
                               .open_segment_count = open,
                               .positions = to.positions,
                               .vertices = to.vertices,
                               .triangles = to.triangles,
                               .segments = to.segments,
                               .face_vertices = to.face_vertices,
                               .face_triangles = to.face_triangles,
                               .second_side_counts = to.second_side_counts};
    for (size_t i = 0; i < part->positions.count; i++)
        to.positions[piece->position_count++] = part->positions.items[i];
    for (size_t i = 0; i < faces; i++, piece->face_count++) {
        to.face_vertices[i] = (iges_run){piece->vertex_count};
        to.face_triangles[i] = (iges_run){piece->triangle_count};
        move_face(&part->faces[i], &to, piece);
        if (part->faces[i].second_side) {
            to.second_side_counts[i] = part->faces[i].second_side->triangle_count;
            move_face(part->faces[i].second_side, &to, piece);
        }
    }
    mesh->summary.triangle_count += triangles * part->copies;
    return true;
}
