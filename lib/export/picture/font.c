/* A small font of pen strokes, with just the characters that legends and units need. */
#include "export/picture/picture.h"
#include "export/sink.h"

#include <string.h>

/*
 * A glyph is a list of strokes, and a stroke a list of points on a grid, each as its digits x and
 * y. The pen starts on the first point and ends on the last, and rounds the corners between them:
 * it draws their quadratic B-spline. The baseline is y = 0; small letters reach 6, and capitals 8.
 */
static const char *const glyphs[128] = {
    ['('] = "29 04 20",
    [')'] = "09 24 00",
    ['+'] = "04 44, 22 26",
    ['-'] = "04 44",
    ['.'] = "00 00",
    ['/'] = "00 38",
    ['0'] = "04 08 48 44 40 00 04",
    ['1'] = "06 28, 28 20, 00 40",
    ['2'] = "07 18 48 45 00, 00 40",
    ['3'] = "07 18 48 45 14, 14 44 40 10 01",
    ['4'] = "30 38, 38 02, 02 52",
    ['5'] = "48 08, 08 05, 05 45 40 10 01",
    ['6'] = "38 07 00 40 45 15 03",
    ['7'] = "08 48, 48 10",
    ['8'] = "24 05 08 48 45 24, 24 04 00 40 44 24",
    ['9'] = "10 41 48 08 03 33 45",
    ['G'] = "67 58 08 00 50 61, 61 64, 64 34",
    ['M'] = "00 08, 08 32, 32 68, 68 60",
    ['X'] = "00 58, 08 50",
    ['Y'] = "08 34, 68 34, 34 30",
    ['Z'] = "08 58, 58 00, 00 50",
    ['^'] = "08 19 39 37 05, 05 35",
    ['a'] = "05 16 46 44 40, 43 14 02 00 30 42",
    ['c'] = "45 36 06 00 30 41",
    ['d'] = "45 36 06 00 30 41, 48 40",
    ['e'] = "03 43, 43 46 06 00 30 41",
    ['f'] = "10 16 18 38, 06 36",
    ['i'] = "00 06, 08 08",
    ['k'] = "00 08, 46 02, 13 40",
    ['l'] = "00 08",
    ['m'] = "00 06, 04 16 36 34 30, 34 46 66 64 60",
    ['n'] = "00 06, 04 16 46 44 40",
    ['o'] = "03 06 46 43 40 00 03",
    ['r'] = "00 06, 03 16 36",
    ['s'] = "45 36 06 03 43 40 10 01",
    ['t'] = "18 12 10 30, 06 36",
    ['u'] = "06 02 00 30 42, 46 40",
    ['v'] = "06 20, 20 46",
    ['w'] = "06 20, 20 35, 35 40, 40 66",
    ['y'] = "06 22, 46 22 10 00",
    ['|'] = "00 03",
};

/* In steps of the grid. */
enum { CAPITAL_HEIGHT = 8, LETTER_GAP = 2, SPACE_WIDTH = 2 };
#define PEN_RADIUS 0.45

enum { CHORDS_EACH_CORNER = 8 };

/* Where a glyph's grid lies in the image. */
typedef struct glyph_grid {
    const rgb_image *image;
    double left, baseline, step;
    uint32_t color;
} glyph_grid;

/* A pixel keeps the darkest that any chord makes it, so joints do not show. */
static void draw_chord(const glyph_grid *grid, iges_vec3 from, iges_vec3 to)
{
    const rgb_image *image = grid->image;
    double reach = PEN_RADIUS * grid->step + 0.5;
    int left = (int)iges_max(iges_min(from.x, to.x) - reach, 0);
    int top = (int)iges_max(iges_min(from.y, to.y) - reach, 0);
    for (int y = top; y < iges_min(iges_max(from.y, to.y) + reach, image->height); y++) {
        for (int x = left; x < iges_min(iges_max(from.x, to.x) + reach, image->width); x++) {
            double distance = sqrt(segment_distance2(from, to, vec3(x + 0.5, y + 0.5, 0)));
            double cover = iges_clamp(reach - distance, 0, 1);
            uint32_t color = pack_color(
                vec3_lerp(unpack_color(BACKGROUND_COLOR), unpack_color(grid->color), cover));
            uint8_t *pixel = image_pixel(image, x, y);
            for (int i = 0; i < 3; i++)
                pixel[i] = (uint8_t)iges_min(color >> (16 - 8 * i) & 0xff, pixel[i]);
        }
    }
}

static iges_vec3 point_of(const glyph_grid *grid, const char *stroke, size_t index)
{
    const char *digits = stroke + 3 * index;
    return (iges_vec3){grid->left + (digits[0] - '0') * grid->step,
                       grid->baseline - (digits[1] - '0') * grid->step, 0};
}

static void draw_stroke(const glyph_grid *grid, const char *stroke, size_t count)
{
    iges_vec3 pen = point_of(grid, stroke, 0);
    if (count == 2)
        draw_chord(grid, pen, point_of(grid, stroke, 1));
    for (size_t i = 1; i + 1 < count; i++) {
        iges_vec3 start = pen, corner = point_of(grid, stroke, i);
        iges_vec3 end = vec3_lerp(corner, point_of(grid, stroke, i + 1), i + 2 == count ? 1 : 0.5);
        for (int k = 1; k <= CHORDS_EACH_CORNER; k++) {
            double t = (double)k / CHORDS_EACH_CORNER;
            iges_vec3 next = vec3_lerp(vec3_lerp(start, corner, t), vec3_lerp(corner, end, t), t);
            draw_chord(grid, pen, next);
            pen = next;
        }
    }
}

static const char *glyph_of(char character)
{
    const char *glyph = glyphs[(unsigned char)character % 128];
    return glyph ? glyph : "";
}

static int advance_of(const char *glyph)
{
    int width = *glyph ? 0 : SPACE_WIDTH;
    for (; *glyph; glyph += 2, glyph += strspn(glyph, ", "))
        width = *glyph - '0' > width ? *glyph - '0' : width;
    return width + LETTER_GAP;
}

double iges_letter_height(const iges_picture_options *options)
{
    double wanted = iges_max(iges_min(options->width, options->height) / 55.0, 8);
    return iges_min(wanted, iges_min(options->width / 28.0, options->height / 20.0));
}

void iges_draw_line(const picture_canvas *canvas, iges_vec3 from, iges_vec3 to, uint32_t color)
{
    double step = canvas->letter / CAPITAL_HEIGHT;
    if (canvas->image)
        draw_chord(&(glyph_grid){canvas->image, .step = step, color}, from, to);
    else
        iges_sink_print(canvas->svg,
                        "<line x1=\"%g\" y1=\"%g\" x2=\"%g\" y2=\"%g\" stroke=\"#%06x\" "
                        "stroke-width=\"%g\"/>\n",
                        svg_rounded(from.x), svg_rounded(from.y), svg_rounded(to.x),
                        svg_rounded(to.y), color, svg_rounded(2 * PEN_RADIUS * step));
}

double iges_text_width(const picture_canvas *canvas, const char *text)
{
    int width = -LETTER_GAP;
    for (; *text; text++)
        width += advance_of(glyph_of(*text));
    return width * canvas->letter / CAPITAL_HEIGHT;
}

void iges_draw_text(const picture_canvas *canvas, const char *text, double middle, double baseline,
                    uint32_t color)
{
    if (!canvas->image) {
        iges_sink_print(canvas->svg, "<text x=\"%g\" y=\"%g\" font-size=\"%g\" fill=\"#%06x\">",
                        svg_rounded(middle), svg_rounded(baseline),
                        svg_rounded(1.4 * canvas->letter), color);
        iges_sink_add_text(canvas->svg, text, TEXT_XML);
        iges_sink_print(canvas->svg, "</text>\n");
        return;
    }
    double step = canvas->letter / CAPITAL_HEIGHT;
    glyph_grid grid = {canvas->image, middle - iges_text_width(canvas, text) / 2, baseline, step,
                       color};
    for (; *text; text++) {
        for (const char *stroke = glyph_of(*text); *stroke; stroke += strspn(stroke, ", ")) {
            size_t length = strcspn(stroke, ",");
            draw_stroke(&grid, stroke, (length + 1) / 3);
            stroke += length;
        }
        grid.left += advance_of(glyph_of(*text)) * step;
    }
}
