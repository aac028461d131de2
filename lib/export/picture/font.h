/* A small font of pen strokes, with just the characters that a legend needs. */
#ifndef IGES_EXPORT_FONT_H
#define IGES_EXPORT_FONT_H

#include "export/picture/picture.h"

/* The character that draws a raised 2. */
#define FONT_SQUARED "^"

/* Write on the background, centred on `middle`. `height` is that of a capital; all in pixels. */
void iges_draw_text(const rgb_image *image, const char *text, double middle, double baseline,
                    double height);

#endif
