#include "origin.h"

#include <math.h>

origin origin_of(const session *run, iges_de de, size_t instance, size_t face)
{
    size_t side = run->sides && face != IGES_NO_INDEX ? run->sides[face] : 0;
    return (origin){de, (double)instance, side > 0 ? (double)side : NAN};
}

origin_fields origin_add_de(session *run)
{
    return (origin_fields){writer_add_field(&run->rows, "de", FIELD_INTEGER), NO_FIELD, NO_FIELD};
}

void origin_add_rest(session *run, origin_fields *fields)
{
    if (iges_scene_count_instances(run->scene) > 1)
        fields->instance = writer_add_field(&run->rows, "instance", FIELD_INTEGER);
    if (run->sides)
        fields->side = writer_add_field(&run->rows, "side", FIELD_INTEGER);
}

void origin_set_views(const origin_fields *fields, const origin *of, view *views)
{
    set_view(views, fields->de, &of->de, 0);
    set_view(views, fields->instance, &of->instance, 0);
    set_view(views, fields->side, &of->side, 0);
}
