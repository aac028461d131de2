/*
 * Writes a conforming IGES file of about a given size, always the same, for timing.
 *
 *   large_file surfaces|points MEGABYTES OUTPUT
 *
 * "surfaces" repeats a trimmed B-spline surface, a surface of revolution and a tabulated cylinder.
 * "points" alternates points and lines, of which 500 MB hold about two million.
 */
#include "base/random.h"

#include <math.h>
#include <stdarg.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { LINE_BYTES = 81, DATA_COLUMNS = 64, DEGREE = 3, NET_SIZE = 12, TRIM_SIZE = 24, ROW = 64 };

/* The entities are made twice, since the directory comes first and needs their line counts. */
typedef struct writer {
    FILE *file;
    char section; /* The one that is being written: D or P. */
    uint64_t random;
    int de, first_line, line_count, type;
    char line[DATA_COLUMNS + 1];
    size_t used;
} writer;

static void end_line(writer *out)
{
    out->line_count++;
    if (out->section == 'P')
        fprintf(out->file, "%-64.*s%8dP%7d\n", (int)out->used, out->line, out->de, out->line_count);
    out->used = 0;
}

__attribute__((format(printf, 2, 3))) static void put(writer *out, const char *format, ...)
{
    char text[DATA_COLUMNS + 1];
    va_list arguments;
    va_start(arguments, format);
    size_t length = (size_t)vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);
    if (out->used + length > DATA_COLUMNS)
        end_line(out);
    memcpy(out->line + out->used, text, length);
    out->used += length;
}

/* With nine decimals and no trailing zeros, as many exporters write. */
static void put_real(writer *out, double value)
{
    long long units = llround(fabs(value) * 1e9), fraction = units % 1000000000;
    int places = 9;
    for (; places > 0 && fraction % 10 == 0; places--)
        fraction /= 10;
    put(out, "%s%lld.%.*lld,", value < 0 ? "-" : "", units / 1000000000, places, fraction);
}

static void put_point(writer *out, double x, double y, double z)
{
    put_real(out, x);
    put_real(out, y);
    put_real(out, z);
}

static void begin(writer *out, int type)
{
    out->type = type;
    out->first_line = out->line_count + 1;
    put(out, "%d,", type);
}

static int finish(writer *out)
{
    out->line[out->used - 1] = ';';
    end_line(out);
    if (out->section == 'D')
        fprintf(out->file, "%8d%8d%40s%16sD%7d\n%8d%8d%8d%8d%8d%32sD%7d\n", out->type,
                out->first_line, "", "00000000", out->de, out->type, 0, 0,
                out->line_count + 1 - out->first_line, 0, "0", out->de + 1);
    out->de += 2;
    return out->de - 2;
}

static double jitter(writer *out, double reach)
{
    return iges_random_between(&out->random, -reach, reach);
}

static void put_knots(writer *out, int points)
{
    for (int i = -DEGREE; i <= points; i++)
        put_real(out, fmin(fmax((double)i / (points - DEGREE), 0), 1));
}

static void put_weights(writer *out, int count, bool rational)
{
    for (int i = 0; i < count; i++)
        put_real(out, rational ? 1 + jitter(out, 0.2) : 1);
}

static int add_line(writer *out, double x, double y, double rise)
{
    begin(out, 110);
    put_point(out, x, y, 0);
    put_point(out, x, y, rise);
    return finish(out);
}

static int add_net(writer *out, double x, double y, bool rational)
{
    begin(out, 128);
    put(out, "%d,%d,%d,%d,0,0,%d,0,0,", NET_SIZE - 1, NET_SIZE - 1, DEGREE, DEGREE, !rational);
    put_knots(out, NET_SIZE);
    put_knots(out, NET_SIZE);
    put_weights(out, NET_SIZE * NET_SIZE, rational);
    for (int j = 0; j < NET_SIZE; j++) {
        for (int i = 0; i < NET_SIZE; i++) {
            put_real(out, x + i + jitter(out, 0.1));
            put_real(out, y + j + jitter(out, 0.1));
            put_real(out, sin(i / 3.0) * cos(j / 4.0) + jitter(out, 0.02));
        }
    }
    put(out, "0.,1.,0.,1.,");
    return finish(out);
}

/* A closed curve in the unit square, or an open profile in the plane of constant y. */
static int add_curve(writer *out, double x, double y, bool closed)
{
    begin(out, 126);
    put(out, "%d,%d,0,%d,1,0,", TRIM_SIZE - 1, DEGREE, closed);
    put_knots(out, TRIM_SIZE);
    put_weights(out, TRIM_SIZE, false);
    for (int i = 0; i < TRIM_SIZE; i++) {
        double angle = 8 * atan(1) * i / (TRIM_SIZE - 1);
        if (closed)
            put_point(out, 0.5 + 0.4 * cos(angle), 0.5 + 0.4 * sin(angle), 0);
        else
            put_point(out, x + 2 + sin(angle) + jitter(out, 0.02), y, 0.3 * i);
    }
    put(out, "0.,1.,0.,0.,0.,");
    return finish(out);
}

static void add_surfaces(writer *out, int index)
{
    int row = index / ROW;
    double x = 30.0 * (index % ROW), y = 15.0 * row;
    int net = add_net(out, x, y, index % 2 == 0), trim = add_curve(out, 0, 0, true);
    begin(out, 142);
    put(out, "0,%d,%d,0,1,", net, trim);
    int loop = finish(out);
    begin(out, 144);
    put(out, "%d,1,0,%d,", net, loop);
    finish(out);

    int axis = add_line(out, x + 17, y + 5, 1), profile = add_curve(out, x + 17, y + 5, false);
    begin(out, 120);
    put(out, "%d,%d,0.,6.283185307179586,", axis, profile);
    finish(out);
    int directrix = add_curve(out, x + 22, y, false);
    begin(out, 122);
    put(out, "%d,", directrix);
    put_point(out, x + 24, y + 10, 0);
    finish(out);
}

static void add_points(writer *out, int index)
{
    double x = jitter(out, 500), y = jitter(out, 500);
    begin(out, 116);
    put_point(out, x, y, jitter(out, 500));
    put(out, "0,");
    finish(out);
    begin(out, 110);
    put_real(out, (double)(index % ROW));
    put_point(out, 0, 1, x);
    put_real(out, y);
    put_real(out, jitter(out, 500));
    finish(out);
}

static writer write_section(FILE *file, char section, void (*add)(writer *, int), double bytes)
{
    writer out = {file, section, .random = 1, .de = 1};
    for (int i = 0; (double)(out.de + out.line_count) * LINE_BYTES < bytes; i++)
        add(&out, i);
    return out;
}

int main(int argc, char **argv)
{
    /* Beyond this, sequence numbers would need more than their seven columns. */
    const double most_megabytes = 800;
    double megabytes = argc == 4 ? strtod(argv[2], NULL) : 0;
    bool points = argc == 4 && strcmp(argv[1], "points") == 0;
    if (!(megabytes > 0 && megabytes <= most_megabytes) ||
        (!points && strcmp(argv[1], "surfaces") != 0)) {
        fputs("usage: large_file surfaces|points MEGABYTES OUTPUT (at most 800 MB)\n", stderr);
        return 2;
    }
    FILE *file = fopen(argv[3], "wb");
    if (!file) {
        perror(argv[3]);
        return 1;
    }
    fprintf(file, "%-72sS%7d\n%-72sG%7d\n%-72sG%7d\n", "A large file for timing.", 1,
            "1H,,1H;,5Hlarge,9Hlarge.igs,7Higeskit,1H1,32,38,6,308,15,,1.,2,2HMM,1,", 1,
            "1.,15H20260101.120000,1.E-06,0.,,,11,0;", 2);
    void (*add)(writer *, int) = points ? add_points : add_surfaces;
    write_section(file, 'D', add, 1e6 * megabytes);
    writer last = write_section(file, 'P', add, 1e6 * megabytes);
    fprintf(file, "S%7dG%7dD%7dP%7d%41s%7d\n", 1, 2, last.de - 1, last.line_count, "T", 1);
    bool failed = ferror(file);
    if (fclose(file) != 0 || failed) {
        perror(argv[3]);
        return 1;
    }
    return 0;
}
