/* igesmesh: meshes and pictures of an IGES file. */
#include "formats.h"
#include "request.h"

#include "common/load.h"
#include "common/progress.h"
#include "common/report.h"

#include <float.h>
#include <stdio.h>

#define MILLIMETRES_EACH_METRE 1000

static const char *base_name(const char *path)
{
    const char *slash = strrchr(path, '/');
    return slash ? slash + 1 : path;
}

static const char *plural(size_t count)
{
    return count == 1 ? "" : "s";
}

/* An opening is an error with --closed, and of no interest in a picture. */
static void report_meshing(const mesh_request *request, const iges_mesh *mesh)
{
    const iges_diagnostics *diagnostics = iges_mesh_get_diagnostics(mesh);
    for (size_t i = 0; i < iges_diagnostics_count(diagnostics); i++) {
        iges_diagnostic finding = *iges_diagnostics_get(diagnostics, i);
        bool is_opening = strcmp(finding.code, IGES_CODE("mesh-open")) == 0 ||
                          strcmp(finding.code, IGES_CODE("mesh-torn")) == 0;
        if (is_opening && request->closed)
            finding.severity = IGES_SEVERITY_ERROR;
        if (!is_opening || request->closed || !wants_picture(request))
            report(request->file, &finding);
    }
}

static void print_summary(const meshed_scene *subject)
{
    const iges_mesh_summary *summary = iges_mesh_get_summary(subject->mesh);
    progress_clear();
    fprintf(stderr, "%zu triangle%s within %.3g %s", summary->triangle_count,
            plural(summary->triangle_count), summary->tolerance, subject->unit);
    if (summary->coarse_face_count > 0)
        fprintf(stderr, " except on %zu face%s", summary->coarse_face_count,
                plural(summary->coarse_face_count));
    fprintf(stderr, ", %zu open edge%s, %zu failed face%s\n", summary->open_edge_count,
            plural(summary->open_edge_count), summary->failed_face_count,
            plural(summary->failed_face_count));
}

/* Says what the format cannot hold. False if that leaves nothing to write. */
static bool check_contents(const mesh_request *request, const meshed_scene *subject)
{
    size_t curves = 0, points = 0;
    point_trace trace;
    for (size_t i = 0; subject_get_trace(subject, i, &trace); i++) {
        curves += trace.joined && trace.count > 1;
        points += trace.joined ? 0 : trace.count;
    }
    file_format format = request->common.format;
    bool has_faces = subject_count_triangles(subject) > 0, has_traces = curves + points > 0;
    bool needs_faces = format == FORMAT_STL || request->closed;
    if (!has_faces && (needs_faces || !has_traces)) {
        report_entity(request->file, NULL, 0, IGES_SEVERITY_ERROR, IGES_CODE("nothing-to-mesh"),
                      "%s; nothing was written",
                      has_traces ? "there are no faces to mesh, only curves or points"
                                 : "there is no face, curve or point to show");
        return false;
    }
    if (has_faces && has_traces && (format == FORMAT_STL || format == FORMAT_PLY))
        report_entity(request->file, NULL, 0, IGES_SEVERITY_WARNING, IGES_CODE("curves-left-out"),
                      "left out %zu curve%s and %zu point%s, which OBJ and GLB would keep", curves,
                      plural(curves), points, plural(points));
    return true;
}

/* Says what single precision costs the formats that use it. False if it cannot hold the numbers. */
static bool check_precision(const mesh_request *request, const meshed_scene *subject)
{
    file_format format = request->common.format;
    if (format != FORMAT_STL && format != FORMAT_GLB)
        return true;
    iges_box box = subject_get_box(subject, format == FORMAT_STL);
    double reach = greater(norm(box.min), norm(box.max)), rounding = reach * FLT_EPSILON / 2;
    double tolerance = iges_mesh_get_summary(subject->mesh)->tolerance;
    bool fits = reach * (format == FORMAT_GLB ? subject->metres_per_unit : 1) < FLT_MAX;
    if (!fits || (rounding > tolerance && box_diagonal(box) > 0))
        report_entity(request->file, NULL, 0, fits ? IGES_SEVERITY_WARNING : IGES_SEVERITY_ERROR,
                      IGES_CODE("single-precision"),
                      "the model reaches %.3g %s from the origin, too far for single precision to "
                      "keep the tolerance of %.3g; OBJ and PLY have double precision",
                      reach, subject->unit, tolerance);
    return fits;
}

/* The materials of part.obj go to part.mtl. Where the output is no file, they have no place. */
static buffer materials_path(const mesh_request *request, const output *out,
                             const meshed_scene *subject)
{
    buffer path = {0};
    if (request->common.format != FORMAT_OBJ || !out->temporary || !subject_has_colors(subject))
        return path;
    const char *name = request->common.output, *extension = path_extension(name);
    bool is_obj = extension && format_find(extension) == FORMAT_OBJ;
    buffer_add(&path, name, is_obj ? (size_t)(extension - 1 - name) : strlen(name));
    buffer_add_text(&path, ".mtl");
    buffer_text(&path);
    return path;
}

static void write_subject(const mesh_request *request, output *out, const meshed_scene *subject)
{
    buffer materials = materials_path(request, out, subject);
    file_format format = request->common.format;
    if (format == FORMAT_STL)
        write_stl(out, subject);
    else if (format == FORMAT_OBJ)
        write_obj(out, subject, materials.data ? base_name(materials.data) : NULL);
    else if (format == FORMAT_PLY)
        write_ply(out, subject, request->split);
    else if (format == FORMAT_GLB)
        write_glb(out, subject);
    else if (format == FORMAT_PNG)
        write_png(out, subject, &request->picture);
    else
        write_svg(out, subject, &request->picture);
    output_close(out);

    if (materials.data) {
        output_open(out, materials.data);
        write_mtl(out, subject);
        output_close(out);
    }
    buffer_free(&materials);
}

static iges_mesh *make_mesh(const mesh_request *request, const iges_model *model,
                            const iges_scene *scene)
{
    iges_mesh *mesh = NULL;
    iges_error error;
    if (iges_mesh_create(scene, &request->mesh, &mesh, &error) == IGES_OK)
        report_meshing(request, mesh);
    else
        report_error(request->file, model, &error);
    return mesh;
}

static meshed_scene describe(const mesh_request *request, const iges_model *model,
                             const iges_scene *scene, const iges_mesh *mesh)
{
    const iges_global *global = iges_model_get_global(model);
    const length_unit *unit = request->common.unit;
    double millimetres = unit ? unit->millimetres : global->mm_per_unit / global->scale;
    return (meshed_scene){scene,
                          mesh,
                          base_name(request->file),
                          load_unit_name(&request->common, model),
                          millimetres / MILLIMETRES_EACH_METRE,
                          request->up};
}

int main(int argc, char **argv)
{
    mesh_request request;
    request_parse(&request, argc, argv);
    file_format format = request.common.format;
    output out;
    output_open(&out, request.common.output);
    if (format != FORMAT_OBJ && format != FORMAT_SVG)
        output_refuse_terminal(&out, format_name(format));

    iges_model *model = load_model(&request.common, request.file);
    iges_scene *scene = model ? load_scene(&request.common, model, request.file) : NULL;
    iges_mesh *mesh = scene ? make_mesh(&request, model, scene) : NULL;
    meshed_scene subject = mesh ? describe(&request, model, scene, mesh) : (meshed_scene){0};
    if (mesh && check_contents(&request, &subject) && check_precision(&request, &subject))
        write_subject(&request, &out, &subject);
    else
        output_discard(&out);

    report_finish();
    if (mesh && request.summary)
        print_summary(&subject);
    iges_mesh_free(mesh);
    iges_scene_free(scene);
    iges_model_free(model);
    options_free(&request.common);
    return program_status();
}
