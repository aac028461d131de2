#include "format/bytes.h"
#include "format/global.h"

static const struct {
    iges_unit unit;
    const char *other_names[5];
} units[] = {
    {{1, "in", "INCH", 25.4}, {"IN", "INCHES"}},
    {{2, "mm", "MM", 1}, {"MILLIMETER", "MILLIMETRE", "MILLIMETERS", "MILLIMETRES"}},
    {{4, "ft", "FT", 304.8}, {"FOOT", "FEET"}},
    {{5, "mi", "MI", 1609344}, {"MILE", "MILES"}},
    {{6, "m", "M", 1000}, {"METER", "METRE", "METERS", "METRES"}},
    {{7, "km", "KM", 1e6}, {"KILOMETER", "KILOMETRE", "KILOMETERS", "KILOMETRES"}},
    {{8, "mil", "MIL", 0.0254}, {"MILS", "THOU"}},
    {{9, "um", "UM", 0.001}, {"MICRON", "MICRONS", "MICROMETER", "MICROMETRE", "\xc2\xb5M"}},
    {{10, "cm", "CM", 10}, {"CENTIMETER", "CENTIMETRE", "CENTIMETERS", "CENTIMETRES"}},
    {{11, "uin", "UIN", 2.54e-5}, {"MICROINCH", "MICROINCHES"}},
};

const iges_unit *iges_unit_by_flag(int flag)
{
    for (size_t i = 0; i < IGES_COUNT(units); i++)
        if (units[i].unit.flag == flag)
            return &units[i].unit;
    return NULL;
}

/* `known` is in upper case, or NULL. */
static bool is_named(const char *name, const char *known)
{
    const char *end = trim_blanks(name, name + strlen(name));
    const char *at = skip_blanks(name, end);
    if (!known || (size_t)(end - at) != strlen(known))
        return false;
    for (; at < end; at++, known++)
        if ((*at >= 'a' && *at <= 'z' ? *at - 'a' + 'A' : *at) != *known)
            return false;
    return true;
}

const iges_unit *iges_unit_by_name(const char *name)
{
    for (size_t i = 0; i < IGES_COUNT(units); i++) {
        bool named = is_named(name, units[i].unit.standard_name);
        for (size_t k = 0; k < IGES_COUNT(units[i].other_names); k++)
            named = named || is_named(name, units[i].other_names[k]);
        if (named)
            return &units[i].unit;
    }
    return NULL;
}
