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
    /* The other lengths of IEEE 260 and MIL-STD-12, which have no flag of their own. */
    {{3, "yd", "YD", 914.4}, {"YARD", "YARDS"}},
    {{3, "nmi", "NMI", 1852000}, {"NAUTICAL MILE", "NAUTICAL MILES"}},
    {{3, "fath", "FATH", 1828.8}, {"FATHOM", "FATHOMS"}},
    {{3, "hm", "HM", 1e5}, {"HECTOMETER", "HECTOMETRE", "HECTOMETERS", "HECTOMETRES"}},
    {{3, "dam", "DAM", 1e4}, {"DEKAMETER", "DECAMETRE", "DEKAMETERS", "DECAMETRES"}},
    {{3, "dm", "DM", 100}, {"DECIMETER", "DECIMETRE", "DECIMETERS", "DECIMETRES"}},
    {{3, "nm", "NM", 1e-6}, {"NANOMETER", "NANOMETRE", "NANOMETERS", "NANOMETRES"}},
    {{3, "angstrom", "ANGSTROM", 1e-7}, {"ANGSTROMS", "\xc3\x85"}},
    {{3, "pm", "PM", 1e-9}, {"PICOMETER", "PICOMETRE", "PICOMETERS", "PICOMETRES"}},
};

const iges_unit *iges_unit_by_flag(int flag)
{
    for (size_t i = 0; i < IGES_COUNT(units); i++)
        if (units[i].unit.flag == flag && flag != IGES_UNIT_FLAG_NAMED)
            return &units[i].unit;
    return NULL;
}

bool iges_is_named(const char *name, const char *known)
{
    if (!known || (!is_blank(*name) && ((*name ^ *known) & ~('a' - 'A')) != 0))
        return false;
    const char *end = trim_blanks(name, name + strlen(name));
    const char *at = skip_blanks(name, end);
    if ((size_t)(end - at) != strlen(known))
        return false;
    for (; at < end; at++, known++)
        if ((*at >= 'a' && *at <= 'z' ? *at - 'a' + 'A' : *at) != *known)
            return false;
    return true;
}

const iges_unit *iges_unit_by_name(const char *name)
{
    for (size_t i = 0; i < IGES_COUNT(units); i++) {
        bool named = iges_is_named(name, units[i].unit.standard_name);
        for (size_t k = 0; k < IGES_COUNT(units[i].other_names); k++)
            named = named || iges_is_named(name, units[i].other_names[k]);
        if (named)
            return &units[i].unit;
    }
    return NULL;
}
