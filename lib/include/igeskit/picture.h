/* Pictures of a mesh, shaded or as a wireframe, without a display. */
#ifndef IGESKIT_PICTURE_H
#define IGESKIT_PICTURE_H

#include <igeskit/export.h>

IGES_BEGIN_DECLS

/** The bounds of a picture's width and height, in pixels. */
#define IGES_MIN_PICTURE_SIDE 16
#define IGES_MAX_PICTURE_SIDE 8192

/** Curvature and zebra stripes come from the exact surface under each pixel. */
typedef enum iges_shading {
    IGES_SHADE_COLOR = 0,    /**< The file's colours. */
    IGES_SHADE_GAUSSIAN = 1, /**< Gaussian curvature, with a legend. */
    IGES_SHADE_MEAN = 2,     /**< Mean curvature, with a legend. */
    IGES_SHADE_ZEBRA = 3,    /**< Stripes that show continuity. */
    IGES_SHADE_BODY = 4      /**< A colour for each body. */
} iges_shading;

typedef struct iges_picture_options {
    size_t size;
    int width, height;  /**< In pixels. These have no default. */
    iges_vec3 eye;      /**< Towards the viewer. Default: isometric, but face on to what is flat. */
    iges_up_axis up;    /**< Default: z. */
    iges_shading shade; /**< Not for SVG. */
    double range;       /**< The curvature at the ends of the legend. Default: fitted. */
    const char *unit;   /**< For the legend; as in iges_export_options. */
    const char *title;  /**< Of an SVG. */
    int threads;        /**< Default: the model's. */
    bool no_edges;      /**< Leave out the edges and outlines of faces. Not for SVG. */
    bool no_axes; /**< Leave out the axes and the scale, as a picture under 300 pixels does. */
    bool labels;  /**< Write its DE number on each face that shows, where there is room. */
} iges_picture_options;

/**
 * Read a view as a direction for `eye`: "iso", "front", "back", "left", "right", "top", "bottom",
 * "AZIMUTH,ELEVATION" in degrees, or "X,Y,Z". False if it is none of these.
 */
IGES_API bool iges_view_parse(const char *text, iges_up_axis up, iges_vec3 *eye);

/**
 * Draw a shaded picture in a parallel projection that fits the mesh, with open edges in magenta.
 * The facets do not show if the mesh's `relative_tolerance` is 0.2 divided by the picture's longer
 * side.
 *
 * @param pixels Room for 3 * width * height bytes: red, green and blue, in rows from the top.
 * @return IGES_ERR_NOT_FOUND if there is nothing to show; IGES_ERR_ARGUMENT, IGES_ERR_LIMIT,
 *         IGES_ERR_MEMORY or IGES_ERR_CANCELLED.
 */
IGES_API iges_status iges_picture_render(const iges_mesh *mesh, const iges_picture_options *options,
                                         uint8_t *pixels, iges_error *error);

/** Write the same view as an SVG wireframe, with nothing hidden. May also give IGES_ERR_IO. */
IGES_API iges_status iges_picture_write_svg(const iges_mesh *mesh, iges_write_fn *write, void *user,
                                            const iges_picture_options *options, iges_error *error);

IGES_END_DECLS

#endif
