#include "png_file.h"

#include <png.h>
#include <stdlib.h>

/* With one filter and quick compression the file is a little larger, and takes far less time. */
enum { COMPRESSION_LEVEL = 3 };

static void write_bytes(png_structp png, png_bytep bytes, size_t count)
{
    output_write(png_get_io_ptr(png), bytes, count);
}

static void flush_bytes(png_structp png)
{
    output_flush(png_get_io_ptr(png));
}

static void give_up(png_structp png, png_const_charp message)
{
    (void)png;
    fail("cannot encode the picture: %s", message);
}

iges_status write_png(output *out, const iges_mesh *mesh, const iges_picture_options *options,
                      iges_error *error)
{
    size_t width = (size_t)options->width, height = (size_t)options->height;
    uint8_t *pixels = allocate(width * height, 3);
    iges_status status = iges_picture_render(mesh, options, pixels, error);
    if (status != IGES_OK) {
        free(pixels);
        return status;
    }
    png_structp png = png_create_write_struct(PNG_LIBPNG_VER_STRING, NULL, give_up, NULL);
    png_infop info = png_create_info_struct(png);
    if (!info)
        give_up(png, "out of memory");

    png_set_write_fn(png, out, write_bytes, flush_bytes);
    png_set_compression_level(png, COMPRESSION_LEVEL);
    png_set_filter(png, PNG_FILTER_TYPE_BASE, PNG_FILTER_UP);
    png_set_IHDR(png, info, (png_uint_32)width, (png_uint_32)height, 8, PNG_COLOR_TYPE_RGB,
                 PNG_INTERLACE_NONE, PNG_COMPRESSION_TYPE_DEFAULT, PNG_FILTER_TYPE_DEFAULT);
    png_write_info(png, info);
    for (size_t y = 0; y < height; y++)
        png_write_row(png, pixels + 3 * width * y);
    png_write_end(png, NULL);
    png_destroy_write_struct(&png, &info);
    free(pixels);
    return IGES_OK;
}
