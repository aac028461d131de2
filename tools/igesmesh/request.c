#include "request.h"

#include <math.h>
#include <string.h>

enum { DEFAULT_WIDTH = 1200, DEFAULT_HEIGHT = 900 };

/* A picture's mesh is within about this many pixels of the surfaces. */
#define PICTURE_TOLERANCE 0.2

#define PICTURES (FORMAT_BIT(FORMAT_PNG) | FORMAT_BIT(FORMAT_SVG))
#define MESHES                                                                                     \
    (FORMAT_BIT(FORMAT_STL) | FORMAT_BIT(FORMAT_OBJ) | FORMAT_BIT(FORMAT_PLY) |                    \
     FORMAT_BIT(FORMAT_GLB))

enum {
    OPTION_TOLERANCE = OPTION_FIRST_ID,
    OPTION_ANGLE,
    OPTION_MAX_TRIANGLES,
    OPTION_CLOSED,
    OPTION_SPLIT,
    OPTION_SUMMARY,
    OPTION_ASCII,
    OPTION_EACH,
    OPTION_UP,
    OPTION_VIEW,
    OPTION_SIZE,
    OPTION_SHADE,
    OPTION_RANGE,
    OPTION_NO_EDGES,
    OPTION_NO_AXES,
    OPTION_LABELS,
    OPTION_END_ID
};

static const option_spec options[] = {
    {0, NULL, NULL, "Meshing"},
    {OPTION_TOLERANCE, "tolerance", "D",
     "the largest distance from the true surface, in --unit or the file's own (default: 1/1000 of "
     "the bounding box's diagonal; for a picture, a fifth of a pixel)"},
    {OPTION_ANGLE, "angle", "DEG",
     "the largest angle between the normals along an edge (default: 28.6)"},
    {OPTION_MAX_TRIANGLES, "max-triangles", "N", "refuse to make more (default: 50 million)"},
    {OPTION_CLOSED, "closed", NULL, "exit with 1 if the mesh is not closed"},
    {OPTION_SPLIT, "split", NULL,
     "in PLY, give each face its own vertices, with their exact normals and (u, v)"},
    {OPTION_SUMMARY, "summary", NULL, "print the size of the mesh on standard error"},
    {OPTION_ASCII, "ascii", NULL, "write STL as text, with a solid for each name"},
    {OPTION_EACH, "each", "WHAT",
     "write a file for each body or for each name, with {} in OUT standing for it"},
    {0, NULL, NULL, "GLB and pictures"},
    {OPTION_UP, "up", "AXIS",
     "show the model with its y or its z axis up (default: z in a picture; y in GLB, which then "
     "keeps the model's coordinates)"},
    {0, NULL, NULL, "Pictures"},
    {OPTION_VIEW, "view", "VIEW",
     "look from iso, front, back, left, right, top or bottom; from AZIMUTH,ELEVATION in degrees; "
     "or from the direction X,Y,Z (default: iso, but face on to what is flat)"},
    {OPTION_SIZE, "size", "WxH", "in pixels; one number gives a square (default: 1200x900)"},
    {OPTION_SHADE, "shade", "MODE",
     "color (default), a colour for each body, gaussian or mean curvature, or zebra stripes"},
    {OPTION_RANGE, "range", "K", "run the scale of curvature from -K to K (default: fitted)"},
    {OPTION_NO_EDGES, "no-edges", NULL, "leave out edges and outlines"},
    {OPTION_NO_AXES, "no-axes", NULL, "leave out the axes and the scale"},
    {OPTION_LABELS, "labels", NULL, "write its DE number on each face"},
};

typedef struct request_parser {
    mesh_request *request;
    const char *view; /* Read last, since its meaning depends on --up. */
    bool given[OPTION_END_ID];
} request_parser;

static unsigned formats_that_take(int id)
{
    switch (id) {
    case OPTION_SPLIT:
        return FORMAT_BIT(FORMAT_PLY);
    case OPTION_ASCII:
        return FORMAT_BIT(FORMAT_STL);
    case OPTION_UP:
        return FORMAT_BIT(FORMAT_GLB) | PICTURES;
    case OPTION_VIEW:
    case OPTION_SIZE:
    case OPTION_NO_AXES:
    case OPTION_LABELS:
        return PICTURES;
    case OPTION_SHADE:
    case OPTION_RANGE:
    case OPTION_NO_EDGES:
        return FORMAT_BIT(FORMAT_PNG);
    default:
        return MESHES | PICTURES;
    }
}

static void take_size(iges_picture_options *picture, const char *value)
{
    double sides[2];
    const char *separator = strpbrk(value, "xX,");
    size_t count = option_reals(value, *(separator ? separator : "x"), sides, COUNT_OF(sides));
    bool good = count > 0;
    for (size_t i = 0; i < count; i++)
        good &=
            sides[i] == floor(fmin(fmax(sides[i], IGES_MIN_PICTURE_SIDE), IGES_MAX_PICTURE_SIDE));
    if (!good)
        fail_usage("--size is '%s', expected WIDTHxHEIGHT, each from %d to %d pixels", value,
                   IGES_MIN_PICTURE_SIDE, IGES_MAX_PICTURE_SIDE);
    picture->width = (int)sides[0];
    picture->height = (int)sides[count - 1];
}

static void take_option(void *user, int id, const char *value)
{
    static const char *const axes[] = {"y", "z"};
    static const char *const shades[] = {"color", "gaussian", "mean", "zebra", "body"};
    static const char *const groupings[] = {"body", "name"};
    request_parser *parser = user;
    mesh_request *request = parser->request;
    parser->given[id] = true;
    if (id == OPTION_TOLERANCE)
        request->mesh.tolerance = option_positive_real("--tolerance", value);
    else if (id == OPTION_ANGLE)
        request->mesh.angle = option_positive_real("--angle", value) * (M_PI / 180);
    else if (id == OPTION_MAX_TRIANGLES)
        request->mesh.max_triangles =
            (size_t)option_integer("--max-triangles", value, 1, INT32_MAX);
    else if (id == OPTION_CLOSED)
        request->closed = true;
    else if (id == OPTION_SPLIT)
        request->export.split_faces = true;
    else if (id == OPTION_SUMMARY)
        request->summary = true;
    else if (id == OPTION_ASCII)
        request->ascii = true;
    else if (id == OPTION_EACH)
        request->each =
            IGES_GROUP_BY_BODY + option_choice("--each", value, groupings, COUNT_OF(groupings));
    else if (id == OPTION_NO_AXES)
        request->picture.no_axes = true;
    else if (id == OPTION_LABELS)
        request->picture.labels = true;
    else if (id == OPTION_UP)
        request->export.up = request->picture.up =
            option_choice("--up", value, axes, COUNT_OF(axes)) == 0 ? IGES_UP_Y : IGES_UP_Z;
    else if (id == OPTION_VIEW)
        parser->view = value;
    else if (id == OPTION_SIZE)
        take_size(&request->picture, value);
    else if (id == OPTION_SHADE)
        request->picture.shade = option_choice("--shade", value, shades, COUNT_OF(shades));
    else if (id == OPTION_RANGE)
        request->picture.range = option_positive_real("--range", value);
    else
        request->picture.no_edges = true;
}

static const command_spec command = {
    .name = "igesmesh",
    .usage = "[OPTION]... FILE -o OUT",
    .purpose = "Mesh (tessellate) an IGES file to STL, OBJ, PLY or GLB, or draw it as PNG or SVG. "
               "A closed part gives a closed mesh that faces outwards.",
    .examples = "  igesmesh part.igs -o part.stl --tolerance 0.05 --unit mm --closed\n"
                "  igesmesh part.igs -o blades.glb --name 'Blade*' --up z\n"
                "  igesmesh assembly.igs -o 'part-{}.stl' --each body\n"
                "  igesmesh part.igs -o part.png --view front --size 800x600\n"
                "  igesmesh part.igs -o fairness.png --shade zebra\n",
    .options = options,
    .option_count = COUNT_OF(options),
    .takes = TAKES_SELECTION | TAKES_BODIES | TAKES_UNIT | TAKES_STRICT,
    .formats = MESHES | PICTURES,
    .take = take_option,
};

static void refuse_idle_options(const request_parser *parser)
{
    file_format format = parser->request->common.format;
    for (size_t i = 0; i < COUNT_OF(options); i++) {
        unsigned formats = formats_that_take(options[i].id);
        if (!parser->given[options[i].id] || formats & FORMAT_BIT(format))
            continue;
        buffer names = {0};
        format_list(&names, formats);
        fail_usage("--%s is for %s, not for %s", options[i].name, buffer_text(&names),
                   format_name(format));
    }
    iges_shading shade = parser->request->picture.shade;
    if (parser->given[OPTION_RANGE] && shade != IGES_SHADE_GAUSSIAN && shade != IGES_SHADE_MEAN)
        fail_usage("--range needs --shade gaussian or --shade mean");
}

void request_parse(mesh_request *request, int argc, char **argv)
{
    *request = (mesh_request){.mesh = {sizeof request->mesh},
                              .export = {sizeof request->export},
                              .picture = {sizeof request->picture, DEFAULT_WIDTH, DEFAULT_HEIGHT}};
    request_parser parser = {request};
    options_parse(&command, argc, argv, &parser, &request->common);
    request->file = options_single_file(&request->common);
    options_protect_input(&request->common, request->file);
    if (request->common.format == FORMAT_NONE)
        fail_usage("no format was chosen; give -o with a name such as part.stl or part.png, or "
                   "--format");
    refuse_idle_options(&parser);
    if (request->each && !(request->common.output && strstr(request->common.output, "{}")))
        fail_usage("--each needs {} in the name of the output, as in -o 'part-{}.stl'");

    iges_picture_options *picture = &request->picture;
    if (parser.view && !iges_view_parse(parser.view, picture->up, &picture->eye))
        fail_usage("--view is '%s', expected iso, front, back, left, right, top, bottom, "
                   "AZIMUTH,ELEVATION or X,Y,Z",
                   parser.view);
    picture->threads = request->common.threads;
    if (wants_picture(request))
        request->mesh.relative_tolerance =
            PICTURE_TOLERANCE / fmax(picture->width, picture->height);
}
