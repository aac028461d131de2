/* The readers of igeseval's tables: text, NPY, PLY, STL and OBJ. */
#include "fuzz.h"

#include "igeseval/columns.h"

#include <math.h>
#include <stdlib.h>

static void require(bool holds)
{
    if (!holds)
        abort();
}

static void check_table(const input_table *rows, size_t size)
{
    /* Memory follows the input: every row takes at least a byte of it. */
    require(rows->count > 0 && rows->count <= size);
    size_t present = 0;
    for (size_t column = 0; column < rows->spec->width; column++) {
        present += rows->present[column];
        for (size_t i = 0; i < rows->count && !rows->present[column]; i++)
            require(isnan(table_row(rows, i)[column]));
    }
    require(present >= rows->spec->needed);
    for (size_t i = 1; rows->lines && i < rows->count; i++)
        require(rows->lines[i] > rows->lines[i - 1]);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    static const struct {
        const table_spec *spec;
        const char *columns;
    } uses[] = {{&PARAMETER_COLUMNS},        {&POINT_COLUMNS},          {&RAY_COLUMNS},
                {&PARAMETER_COLUMNS, "2,u"}, {&POINT_COLUMNS, "4,2,3"}, {&POINT_COLUMNS, "z,1,y"}};
    for (size_t i = 0; i < COUNT_OF(uses); i++) {
        /* With room for the closing NUL and no more, so that a read past the end is caught. */
        buffer bytes = {allocate(size + 1, 1), 0, size + 1};
        buffer_add(&bytes, data, size);
        input_table rows = {uses[i].spec};
        iges_error error = {0};
        require(!uses[i].columns ||
                columns_parse(uses[i].columns, rows.spec, &rows.chosen, &error));
        if (table_parse(&rows, &bytes, &error)) {
            check_table(&rows, size);
            table_free(&rows);
        } else {
            require(error.status != IGES_OK && error.message[0] != '\0');
        }
        buffer_free(&bytes);
    }
    return 0;
}
