#include "entity/schema_rows.h"

/* clang-format off */
const iges_field iges_extra_groups[IGES_GROUP_COUNT] = {
    LIST("associativities", N,
         MENTIONS(ITEM, TO("an associativity (402), a note (212) or a text template (312)", 0,
                           402, 212, 312, 213))),
    LIST("properties", N,
         MENTIONS(ITEM, TO("a property (406), an attribute table (322, 422) or units (316)", 0,
                           406, 422, 322, 316))),
};

#define DIRECTORY(member, sign, description, ...)                                                  \
    {#member, offsetof(iges_directory, member), sign, {description, 0, {__VA_ARGS__}}}

const iges_directory_pointer iges_directory_pointers[IGES_DIRECTORY_POINTER_COUNT] = {
    DIRECTORY(structure, -1, "a definition (302, 306 or 322)", 302, 306, 322, 416),
    DIRECTORY(line_font, -1, "a line font (304)", 304, 416),
    DIRECTORY(level, -1, "a list of levels (406)", 406),
    DIRECTORY(view, 1, "a view (410 or 402)", 410, 402),
    DIRECTORY(matrix, 1, "a matrix (124)", 124),
    DIRECTORY(label_display, 1, "a label display (402)", 402),
    DIRECTORY(color, -1, "a colour (314)", 314, 416),
};

#define ANY_FORM FORMS({INT32_MIN, INT32_MAX})
static const iges_schema null_row = {"Null", NULL, ANY_FORM};
static const iges_schema macro_instance_row = {"Macro Instance", NULL, ANY_FORM};
/* clang-format on */

const iges_schema *iges_schema_find(int32_t type)
{
    if (type >= GEOMETRY_TYPES && type < END_OF_TYPES) {
        const iges_schema *row =
            type < ANNOTATION_TYPES  ? &iges_geometry_rows[type - GEOMETRY_TYPES]
            : type < STRUCTURE_TYPES ? &iges_annotation_rows[type - ANNOTATION_TYPES]
                                     : &iges_structure_rows[type - STRUCTURE_TYPES];
        return row->name ? row : NULL;
    }
    if ((type >= 600 && type <= 699) || (type >= 10000 && type <= 99999))
        return &macro_instance_row;
    return type == IGES_NULL_TYPE ? &null_row : NULL;
}

const iges_form *iges_schema_find_form(const iges_schema *schema, int32_t form)
{
    for (const iges_form *row = schema->forms; row->first <= row->last; row++)
        if (form >= row->first && form <= row->last)
            return row;
    return NULL;
}

/* Where the form matters, an unknown one is read as the first. */
static const iges_form *effective_form(const iges_schema *schema, int32_t form)
{
    const iges_form *found = iges_schema_find_form(schema, form);
    return found || schema->any_form ? found : schema->forms;
}

iges_class iges_schema_class(int32_t type, int32_t form)
{
    const iges_schema *schema = iges_schema_find(type);
    if (!schema || schema->entity_class != IGES_CLASS_OTHER)
        return schema ? schema->entity_class : IGES_CLASS_OTHER;
    const iges_form *found = effective_form(schema, form);
    return found ? found->entity_class : IGES_CLASS_OTHER;
}

const iges_field *iges_schema_fields(int32_t type, int32_t form)
{
    const iges_schema *schema = iges_schema_find(type);
    if (!schema)
        return NULL;
    const iges_form *found = effective_form(schema, form);
    return found && found->fields ? found->fields : schema->fields;
}

const iges_field *iges_entity_fields(const iges_entity *entity)
{
    if (entity->layout == IGES_LAYOUT_RAW)
        return NULL;
    return entity->layout == IGES_LAYOUT_GENERIC ? iges_schema_find(entity->type)->fields
                                                 : iges_schema_fields(entity->type, entity->form);
}
