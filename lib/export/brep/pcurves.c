/*
 * Readers find a pcurve by projecting the edge, which has two answers where a face meets itself.
 * So such a face, if it is a NURBS, gets its pcurves written.
 */
#include "export/brep/brep.h"

#include "geom/nurbs.h"

bool iges_brep_needs_pcurves(const iges_part_topology *topology, const iges_sewn_face *sewn,
                             const brep_surface *surface)
{
    for (uint32_t i = sewn->first_coedge;
         surface->nurbs && i < sewn->first_coedge + sewn->coedge_count; i++)
        if (coedge_is_seam(topology, i))
            return true;
    return false;
}

/* The part `s` of a trim, without samples. Its `segments` are NULL if memory ran out. */
static iges_trim cut_trim(iges_arena *arena, const iges_trim *trim, iges_range s)
{
    size_t first = (size_t)(s.min + IGES_COINCIDENT), end = (size_t)ceil(s.max - IGES_COINCIDENT);
    first = first < trim->segment_count ? first : trim->segment_count - 1;
    iges_trim part = {.segment_count = end > first ? end - first : 1};
    part.segments =
        iges_arena_copy(arena, trim->segments + first, part.segment_count, sizeof *part.segments);
    for (size_t i = 0; part.segments && i < part.segment_count; i++) {
        double from = iges_max(s.min - (double)(first + i), 0),
               to = iges_min(s.max - (double)(first + i), 1);
        if ((from > 0 || to < 1) &&
            !iges_pcurve_part(arena, &trim->segments[first + i], from, to, &part.segments[i]))
            part.segments = NULL;
    }
    return part;
}

iges_status iges_brep_add_pcurves(const iges_part_topology *topology,
                                  const iges_trimmed_face *trimmed, const brep_face *face,
                                  double tolerance, iges_arena *arena, iges_error *error)
{
    for (const brep_loop *loop = face->loops; loop < face->loops + face->loop_count; loop++) {
        for (brep_coedge *use = loop->coedges; use < loop->coedges + loop->count; use++) {
            const iges_sewn_coedge *sewn = &topology->coedges[use->sewn];
            iges_trim trim = cut_trim(arena, &trimmed->trims[sewn->trim], sewn->s);
            if (!trim.segments)
                return iges_no_memory(arena->context, error);
            iges_nurbs *pcurve;
            iges_error why;
            iges_status status = iges_fit_trim_nurbs(
                arena, trimmed->surface, &trim, face->surface->nurbs, tolerance, &pcurve, &why);
            if (iges_is_fatal(status))
                return iges_fail(error, status, "%s", why.message);
            use->pcurve = status == IGES_OK ? pcurve : NULL;
        }
    }
    return IGES_OK;
}
