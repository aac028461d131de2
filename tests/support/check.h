/* cmocka, and assertions on doubles and statuses. */
#ifndef IGES_SUPPORT_CHECK_H
#define IGES_SUPPORT_CHECK_H

#include <igeskit/igeskit.h>
#include <setjmp.h>
#include <stdarg.h>

#include <cmocka.h>

void check_near(double found, double expected, double within, const char *file, int line);
void check_vec3_near(iges_vec3 found, iges_vec3 expected, double within, const char *file,
                     int line);
void check_ok(iges_status status, const iges_error *error, const char *file, int line);

/* Both reject NaN. */
#define assert_near(found, expected, within) check_near(found, expected, within, __FILE__, __LINE__)
#define assert_vec3_near(found, expected, within)                                                  \
    check_vec3_near(found, expected, within, __FILE__, __LINE__)

/* Prints the message in `error` if the call failed. */
#define assert_ok(call, error) check_ok(call, error, __FILE__, __LINE__)

#endif
