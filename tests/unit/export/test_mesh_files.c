/* The calls that write meshes and pictures. The command's tests read the formats back. */
#include "support/meshed.h"

/* Takes `room` bytes, and then fails. */
typedef struct counter {
    size_t length, room;
} counter;

static bool count_bytes(void *user, const void *data, size_t length)
{
    (void)data;
    counter *out = user;
    out->length += length;
    return out->length <= out->room;
}

static int mesh_rotor(void **state)
{
    static meshed rotor;
    rotor = mesh_model(read_testdata("samples/rotor.igs"), 1, 0);
    *state = &rotor;
    return 0;
}

static int free_rotor(void **state)
{
    meshed_free(*state);
    return 0;
}

static void stl_has_fifty_bytes_a_triangle(void **state)
{
    const meshed *rotor = *state;
    counter out = {0, SIZE_MAX};
    iges_error error;
    assert_ok(iges_mesh_write_stream(rotor->mesh, IGES_MESH_STL, count_bytes, &out, NULL, &error),
              &error);
    assert_int_equal(out.length, 84 + 50 * rotor->summary->triangle_count);
}

static void a_failed_write_is_an_error(void **state)
{
    const meshed *rotor = *state;
    for (iges_mesh_format format = IGES_MESH_STL; format <= IGES_MESH_GLB; format++)
        assert_int_equal(
            iges_mesh_write_stream(rotor->mesh, format, count_bytes, &(counter){0, 10}, NULL, NULL),
            IGES_ERR_IO);
    iges_picture_options picture = {sizeof picture, 64, 64};
    assert_int_equal(
        iges_picture_write_svg(rotor->mesh, count_bytes, &(counter){0, 10}, &picture, NULL),
        IGES_ERR_IO);
}

static void wrong_arguments_are_errors(void **state)
{
    const meshed *rotor = *state;
    counter out = {0, SIZE_MAX};
    uint8_t pixel[3];
    iges_export_options negative = {sizeof negative, .mm_per_unit = -1};
    assert_int_equal(iges_mesh_write_stream(NULL, IGES_MESH_STL, count_bytes, &out, NULL, NULL),
                     IGES_ERR_ARGUMENT);
    assert_int_equal(iges_mesh_write_stream(rotor->mesh, 0, count_bytes, &out, NULL, NULL),
                     IGES_ERR_ARGUMENT);
    assert_int_equal(
        iges_mesh_write_stream(rotor->mesh, IGES_MESH_GLB, count_bytes, &out, &negative, NULL),
        IGES_ERR_ARGUMENT);
    assert_int_equal(iges_picture_render(rotor->mesh, NULL, pixel, NULL), IGES_ERR_ARGUMENT);
    assert_int_equal(out.length, 0);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(stl_has_fifty_bytes_a_triangle),
        cmocka_unit_test(a_failed_write_is_an_error),
        cmocka_unit_test(wrong_arguments_are_errors),
    };
    return cmocka_run_group_tests(tests, mesh_rotor, free_rotor);
}
