/*
 * DE numbers on the faces that show. Each goes on the pixel that is deepest within its face, by a
 * chessboard distance transform (Rosenfeld and Pfaltz, JACM 13, 1966). Large faces choose first.
 */
#include "export/picture/picture.h"

#include <stdio.h>
#include <stdlib.h>

enum { LABELLED = UINT16_MAX };

/* A face that shows in less than three pixels by three could not be told by its label. */
enum { LEAST_DEPTH = 2 };

typedef struct face_label {
    uint32_t face;
    uint16_t depth;
    int x, y;
} face_label;

typedef struct face_map {
    int width, height;
    const uint32_t *faces;
    uint16_t *depths; /* Later LABELLED, where a label lies. */
} face_map;

static size_t pixel_at(const face_map *map, int x, int y)
{
    return (size_t)y * (size_t)map->width + (size_t)x;
}

/* From the top left if `way` is 1, and from the bottom right if it is -1. */
static void sweep(const face_map *map, int way)
{
    static const int before[][2] = {{-1, 0}, {-1, -1}, {0, -1}, {1, -1}};
    for (int y = way > 0 ? 1 : map->height - 2; y > 0 && y < map->height - 1; y += way) {
        for (int x = way > 0 ? 1 : map->width - 2; x > 0 && x < map->width - 1; x += way) {
            size_t at = pixel_at(map, x, y);
            int depth = way > 0 ? INT16_MAX : map->depths[at];
            for (size_t i = 0; i < IGES_COUNT(before); i++) {
                size_t other = pixel_at(map, x + way * before[i][0], y + way * before[i][1]);
                int through = map->faces[other] == map->faces[at] ? map->depths[other] + 1 : 1;
                depth = through < depth ? through : depth;
            }
            map->depths[at] = (uint16_t)depth;
        }
    }
}

static int compare_labels(const void *first, const void *second)
{
    const face_label *a = first, *b = second;
    return a->depth != b->depth ? b->depth - a->depth : (a->face > b->face) - (a->face < b->face);
}

/* On a pale patch, unless that would touch another label. */
static void draw_label(const picture_canvas *canvas, const face_map *map, face_label label,
                       iges_de de)
{
    char text[IGES_NUMBER_SIZE];
    snprintf(text, sizeof text, "%d", (int)de);
    int across = (int)(iges_text_width(canvas, text) / 2 + 0.3 * canvas->letter) + 1;
    int up = (int)(0.8 * canvas->letter);
    if (2 * across >= map->width || 2 * up >= map->height)
        return;
    label.x = (int)iges_clamp(label.x, across, map->width - 1 - across);
    label.y = (int)iges_clamp(label.y, up, map->height - 1 - up);
    for (int y = label.y - up; y <= label.y + up; y++)
        for (int x = label.x - across; x <= label.x + across; x++)
            if (map->depths[pixel_at(map, x, y)] == LABELLED)
                return;
    for (int y = label.y - up; y <= label.y + up; y++) {
        for (int x = label.x - across; x <= label.x + across; x++) {
            map->depths[pixel_at(map, x, y)] = LABELLED;
            uint8_t *pixel = image_pixel(canvas->image, x, y);
            for (int i = 0; i < 3; i++)
                pixel[i] = (uint8_t)(255 - (255 - pixel[i]) / 4);
        }
    }
    iges_draw_text(canvas, text, label.x + 0.5, label.y + 0.5 + canvas->letter / 2, EDGE_COLOR);
}

bool iges_draw_labels(const picture_canvas *canvas, const meshed_scene *meshed,
                      const uint32_t *faces)
{
    face_map map = {canvas->image->width, canvas->image->height, faces};
    size_t count = iges_scene_count_faces(meshed->scene);
    map.depths =
        iges_arena_zeroed(meshed->scratch, pixel_at(&map, 0, map.height), sizeof *map.depths);
    face_label *labels = iges_arena_zeroed(meshed->scratch, count, sizeof *labels);
    if (!map.depths || !labels)
        return false;
    sweep(&map, 1);
    sweep(&map, -1);
    /* Of equally deep pixels the mean would be best, but may be off the face; so the middle one. */
    uint32_t *ties = iges_arena_zeroed(meshed->scratch, count, sizeof *ties);
    for (int pass = 0; ties && pass < 2; pass++) {
        for (size_t at = 0; at < pixel_at(&map, 0, map.height); at++) {
            uint32_t face = faces[at] - 1;
            if (faces[at] == 0 || map.depths[at] < labels[face].depth)
                continue;
            if (pass == 0)
                ties[face] = map.depths[at] > labels[face].depth ? 1 : ties[face] + 1;
            else if (ties[face] > 0)
                ties[face] -= ties[face] > 1 ? 2 : 1;
            else
                continue;
            labels[face] = (face_label){face, map.depths[at], (int)(at % (size_t)map.width),
                                        (int)(at / (size_t)map.width)};
        }
    }
    qsort(labels, count, sizeof *labels, compare_labels);
    for (size_t i = 0; i < count && labels[i].depth >= LEAST_DEPTH; i++)
        draw_label(canvas, &map, labels[i],
                   iges_scene_get_face(meshed->scene, labels[i].face)->source.de);
    return ties != NULL;
}
