#include "solid/boolean/parts.h"

#include "solid/boolean/winding.h"
#include "topology/integrate.h"
#include "topology/topology.h"

iges_part iges_part_of_faces(iges_part_face *faces, size_t count, iges_place place)
{
    iges_part part = {
        .faces = faces, .face_count = count, .place = place, .oriented = true, .box = box_empty()};
    for (size_t i = 0; i < count; i++)
        part.box = box_join(part.box, faces[i].trimmed->box);
    return part;
}

static iges_workspace workspace_for(iges_context *context, const iges_part *part, double share)
{
    return iges_workspace_start(context, box_diagonal(part->box),
                                box_is_empty(part->box) ? 0 : vec3_length(box_center(part->box)),
                                share);
}

bool iges_bound_faces(iges_context *context, const iges_part *part, iges_box *box)
{
    iges_workspace work = workspace_for(context, part, 0);
    *box = box_empty();
    for (size_t i = 0; i < part->face_count; i++) {
        iges_sheet sheet;
        iges_sheet_start(&work, &sheet, part->faces[i].trimmed);
        *box = box_join(*box, sheet_box(&sheet));
        iges_arena_reset(&work.arena);
    }
    iges_arena_release(&work.arena);
    return !work.out_of_memory;
}

bool iges_faces_volume(const iges_part_face *faces, size_t count, double *volume,
                       iges_vec3 *centroid)
{
    iges_vec3 origin = box_center(faces->trimmed->box), sum = {0, 0, 0}, first;
    *volume = 0;
    for (size_t i = 0; i < count; i++) {
        iges_moments moments;
        if (!iges_face_moments(faces[i].trimmed, IGES_FINE_TOLERANCE, &moments))
            return false;
        *volume += iges_moments_volume(&moments, faces[i].reversed, origin, &first);
        sum = vec3_add(sum, first);
    }
    *centroid = vec3_add_scaled(origin, sum, 1 / *volume);
    return true;
}

bool iges_move_part(iges_arena *arena, const iges_transform *map, iges_part *part)
{
    if (part->face_count == 0 || iges_transform_is_identity(map))
        return true;
    iges_part_face *faces = iges_arena_copy(arena, part->faces, part->face_count, sizeof *faces);
    for (size_t i = 0; faces && i < part->face_count; i++) {
        faces[i].reversed ^= transform_determinant(map) < 0;
        faces[i].trimmed = iges_trimmed_face_place(arena, faces[i].trimmed, map);
        if (!faces[i].trimmed)
            return false;
    }
    if (faces)
        *part = iges_part_of_faces(faces, part->face_count, part->place);
    return faces != NULL;
}

typedef struct shell {
    IGES_ARRAY(iges_part_face) faces;
    iges_sheet *sheets;
    double volume;
} shell;

/* The smallest shell above the given size that the point is in or on; of voids, only those it is
 * in.
 */
static const shell *innermost(iges_workspace *work, const shell *shells, size_t count,
                              iges_vec3 point, double above, bool voids)
{
    const shell *best = NULL;
    for (const shell *next = shells; next < shells + count; next++) {
        if (!((voids ? fabs(next->volume) : next->volume) > above) ||
            (best && fabs(next->volume) >= fabs(best->volume)))
            continue;
        iges_winding winding =
            iges_find_winding(work, next->sheets, next->faces.items, next->faces.count, point,
                              vec3(12.0 / 29, 16.0 / 29, 21.0 / 29));
        if (next->volume > 0 ? winding.ahead > 0 || winding.face_count > 0
                             : winding.ahead < 0 && winding.face_count == 0)
            best = next;
    }
    return best;
}

static iges_status pick(iges_workspace *work, iges_arena *arena, iges_vec3 point, iges_part *part,
                        iges_error *error)
{
    iges_part_topology topology = {0};
    if (part->face_count > 0)
        IGES_TRY(iges_sew(part, 1, &work->arena, &topology, error));
    size_t count = topology.shell_count, kept = 0;
    shell *shells = iges_workspace_alloc(work, count, sizeof *shells);
    for (size_t i = 0; shells && i < part->face_count; i++)
        WORK_PUSH(work, &shells[topology.faces[i].shell].faces, part->faces[i]);
    for (size_t i = 0; shells && i < count && !work->out_of_memory; i++) {
        iges_vec3 centroid;
        shell *next = &shells[i];
        work_got(work,
                 iges_faces_volume(next->faces.items, next->faces.count, &next->volume, &centroid));
        next->sheets = iges_workspace_alloc(work, next->faces.count, sizeof *next->sheets);
        for (size_t k = 0; next->sheets && k < next->faces.count; k++)
            iges_sheet_start(work, &next->sheets[k], next->faces.items[k].trimmed);
    }
    iges_part_face *faces = iges_arena_alloc(arena, part->face_count, sizeof *faces);
    if (!faces || !shells || work->out_of_memory)
        return iges_no_memory(arena->context, error);
    const shell *outer = innermost(work, shells, count, point, 0, true);
    for (const shell *next = shells; outer && next < shells + count; next++) {
        const iges_trim *trim = next->faces.items->trimmed->trims;
        if (next == outer ||
            (next->volume < 0 &&
             outer == innermost(work, shells, count, trim->samples[trim->sample_count / 2].point,
                                -next->volume, false)))
            for (size_t k = 0; k < next->faces.count; k++)
                faces[kept++] = next->faces.items[k];
    }
    if (work->out_of_memory)
        return iges_no_memory(arena->context, error);
    if (!outer || outer->volume < 0)
        return iges_fail_at(error, IGES_ERR_INVALID, part->place,
                            "its point (%s, %s, %s) is in no component of the Boolean tree",
                            IGES_ROUNDED(point.x, 6), IGES_ROUNDED(point.y, 6),
                            IGES_ROUNDED(point.z, 6));
    *part = iges_part_of_faces(faces, kept, part->place);
    return IGES_OK;
}

iges_status iges_select_component(iges_arena *arena, iges_vec3 point, iges_part *part,
                                  iges_error *error)
{
    iges_workspace work = workspace_for(arena->context, part, IGES_PRINTED);
    iges_status status = pick(&work, arena, point, part, error);
    iges_arena_release(&work.arena);
    return status;
}
