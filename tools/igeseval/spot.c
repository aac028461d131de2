#include "spot.h"

spot_fields spot_add_fields(session *run, bool on_curves)
{
    spot_fields fields;
    session_add_source_fields(run, &fields.de, &fields.instance);
    fields.u = on_curves ? NO_FIELD : sheet_add_field(&run->rows, "u", FIELD_REAL);
    fields.v = on_curves ? NO_FIELD : sheet_add_field(&run->rows, "v", FIELD_REAL);
    fields.t = on_curves ? sheet_add_field(&run->rows, "t", FIELD_REAL) : NO_FIELD;
    fields.point = sheet_add_field(&run->rows, "point", FIELD_POSITION);
    fields.normal = sheet_add_field(&run->rows, "normal", FIELD_VECTOR);
    return fields;
}

void spot_set_views(const spot_fields *fields, const spot *where, view *views)
{
    set_view(views, fields->de, &where->de, 0);
    set_view(views, fields->instance, &where->instance, 0);
    set_view(views, fields->u, &where->at.u, 0);
    set_view(views, fields->v, &where->at.v, 0);
    set_view(views, fields->t, &where->at.u, 0);
    set_view(views, fields->point, &where->point.x, 0);
    set_view(views, fields->normal, &where->normal.x, 0);
}
