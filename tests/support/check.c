#include "support/check.h"

#include "base/vector.h"

void check_near(double found, double expected, double within, const char *file, int line)
{
    if (fabs(found - expected) <= within)
        return;
    print_error("found %.17g, expected %.17g within %g\n", found, expected, within);
    _fail(file, line);
}

void check_vec3_near(iges_vec3 found, iges_vec3 expected, double within, const char *file, int line)
{
    if (vec3_distance(found, expected) <= within)
        return;
    print_error("found (%.17g, %.17g, %.17g), expected (%.17g, %.17g, %.17g) within %g\n", found.x,
                found.y, found.z, expected.x, expected.y, expected.z, within);
    _fail(file, line);
}

void check_ok(iges_status status, const iges_error *error, const char *file, int line)
{
    if (status == IGES_OK)
        return;
    print_error("%s: %s\n", iges_status_name(status), error ? error->message : "");
    _fail(file, line);
}
