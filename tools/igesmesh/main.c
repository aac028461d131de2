/* igesmesh: meshes and pictures of an IGES file. */
#include "png_file.h"
#include "request.h"

#include "common/load.h"
#include "common/platform.h"
#include "common/progress.h"
#include "common/report.h"

#include <stdio.h>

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

static void print_summary(const iges_mesh *mesh, const char *unit)
{
    const iges_mesh_summary *summary = iges_mesh_get_summary(mesh);
    progress_clear();
    fprintf(stderr, "%zu triangle%s within %.3g %s", summary->triangle_count,
            plural(summary->triangle_count), summary->tolerance, unit);
    if (summary->coarse_face_count > 0)
        fprintf(stderr, " except on %zu face%s", summary->coarse_face_count,
                plural(summary->coarse_face_count));
    fprintf(stderr, ", %zu open edge%s, %zu failed face%s\n", summary->open_edge_count,
            plural(summary->open_edge_count), summary->failed_face_count,
            plural(summary->failed_face_count));
}

static void report_warning(void *request, const iges_diagnostic *warning)
{
    report(((const mesh_request *)request)->file, warning);
}

static void report_failure(const mesh_request *request, const iges_error *error)
{
    bool is_empty = error->status == IGES_ERR_NOT_FOUND;
    if (is_empty || error->status == IGES_ERR_DOMAIN)
        report_entity(request->file, NULL, 0, IGES_SEVERITY_ERROR,
                      is_empty ? IGES_CODE("nothing-to-mesh") : IGES_CODE("single-precision"),
                      "%s%s", error->message, is_empty ? "; nothing was written" : "");
    else
        report_error(request->file, NULL, error);
}

/* The materials of "my part.obj" go to my_part.mtl, since OBJ cannot quote a name. */
static buffer materials_path(const char *name)
{
    buffer path = {0};
    const char *extension = path_extension(name);
    bool is_obj = extension && format_find(extension) == FORMAT_OBJ;
    buffer_add(&path, name, is_obj ? (size_t)(extension - 1 - name) : strlen(name));
    buffer_add_text(&path, ".mtl");
    for (size_t i = (size_t)(path_base_name(buffer_text(&path)) - path.data); i < path.length; i++)
        if ((unsigned char)path.data[i] <= ' ' || strchr("#\\", path.data[i]))
            path.data[i] = '_';
    return path;
}

static bool write_bytes(void *out, const void *data, size_t length)
{
    output_write(out, data, length);
    return true;
}

static iges_status write_format(const mesh_request *request, output *out, const iges_mesh *mesh,
                                iges_error *error)
{
    static const iges_mesh_format formats[FORMAT_COUNT] = {[FORMAT_STL] = IGES_MESH_STL,
                                                           [FORMAT_OBJ] = IGES_MESH_OBJ,
                                                           [FORMAT_PLY] = IGES_MESH_PLY,
                                                           [FORMAT_GLB] = IGES_MESH_GLB};
    file_format format = request->common.format;
    if (request->closed && !request->each && iges_mesh_get_summary(mesh)->triangle_count == 0) {
        set_error(error, IGES_ERR_NOT_FOUND, 0, "there are no faces to mesh");
        return IGES_ERR_NOT_FOUND;
    }
    if (format == FORMAT_PNG)
        return write_png(out, mesh, &request->picture, error);
    if (format == FORMAT_SVG)
        return iges_picture_write_svg(mesh, write_bytes, out, &request->picture, error);
    return iges_mesh_write_stream(mesh, request->ascii ? IGES_MESH_ASCII_STL : formats[format],
                                  write_bytes, out, &request->export, error);
}

/* Closes the output. Where that is no file, the materials have no place. */
static void write_files(mesh_request *request, const char *path, output *out, const iges_mesh *mesh)
{
    buffer materials = {0};
    if (request->common.format == FORMAT_OBJ && out->temporary && iges_mesh_has_colors(mesh))
        materials = materials_path(path);
    request->export.material_file = materials.data ? path_base_name(materials.data) : NULL;
    iges_error error;
    iges_status status = write_format(request, out, mesh, &error);
    if (status == IGES_OK && materials.data) {
        output_close(out);
        output_open(out, materials.data);
        status = iges_mesh_write_stream(mesh, IGES_MESH_MTL, write_bytes, out, NULL, &error);
    }
    if (status != IGES_OK)
        report_failure(request, &error);
    (status == IGES_OK ? output_close : output_discard)(out);
    buffer_free(&materials);
}

static buffer fill_in(const char *pattern, const char *name)
{
    buffer path = {0};
    for (const char *mark; (mark = strstr(pattern, "{}")); pattern = mark + strlen("{}")) {
        buffer_add(&path, pattern, (size_t)(mark - pattern));
        buffer_add_text(&path, name);
    }
    buffer_add_text(&path, pattern);
    return path;
}

static void write_each(mesh_request *request, const iges_mesh *whole)
{
    iges_mesh_groups *groups;
    iges_error error;
    iges_status status = iges_mesh_groups_create(whole, request->each, &groups, &error);
    const iges_scene *scene = iges_mesh_get_scene(whole);
    bool faces_only = request->each == IGES_GROUP_BY_BODY || request->common.format == FORMAT_STL;
    if (status == IGES_OK && faces_only &&
        iges_scene_count_wires(scene) + iges_scene_count_point_sets(scene) > 0)
        warn_at(request->file, 0, IGES_CODE("curves-left-out"),
                "left out the curves and points, which --each name keeps in OBJ and GLB");
    for (size_t i = 0; status == IGES_OK && i < iges_mesh_groups_count(groups); i++) {
        iges_mesh *mesh;
        status = iges_mesh_groups_extract(groups, i, &mesh, &error);
        /* A name that only curves have gives no STL file. */
        if (mesh && (!faces_only || iges_mesh_get_summary(mesh)->triangle_count > 0 ||
                     iges_mesh_get_summary(whole)->triangle_count == 0)) {
            buffer path =
                fill_in(request->common.output, iges_mesh_groups_get(groups, i)->file_name);
            options_protect_input(&(common_options){.output = buffer_text(&path)}, request->file);
            output out;
            output_open(&out, path.data);
            write_files(request, path.data, &out, mesh);
            buffer_free(&path);
        }
        iges_mesh_free(mesh);
    }
    if (status != IGES_OK)
        report_failure(request, &error);
    iges_mesh_groups_free(groups);
}

static void complete_options(mesh_request *request, const iges_model *model)
{
    request->export.unit = request->picture.unit = load_unit_name(&request->common, model);
    request->export.mm_per_unit = request->common.unit ? request->common.unit->millimetres : 0;
    request->export.warn = report_warning;
    request->export.warn_user = request;
    request->picture.title = path_base_name(request->file);
}

int main(int argc, char **argv)
{
    mesh_request request;
    request_parse(&request, argc, argv);
    file_format format = request.common.format;
    output out;
    if (!request.each)
        output_open(&out, request.common.output);
    if (!request.each && !request.ascii && format != FORMAT_OBJ && format != FORMAT_SVG)
        output_refuse_terminal(&out, format_name(format));

    iges_model *model = load_model(&request.common, request.file);
    iges_scene *scene = model ? load_scene(&request.common, model, request.file) : NULL;
    iges_mesh *mesh = NULL;
    iges_error error;
    if (scene && iges_mesh_create(scene, &request.mesh, &mesh, &error) != IGES_OK)
        report_error(request.file, model, &error);
    if (mesh) {
        report_meshing(&request, mesh);
        complete_options(&request, model);
        if (request.each)
            write_each(&request, mesh);
        else
            write_files(&request, request.common.output, &out, mesh);
    } else if (!request.each) {
        output_discard(&out);
    }

    report_finish();
    if (mesh && request.summary)
        print_summary(mesh, request.export.unit);
    iges_mesh_free(mesh);
    load_free_scene(scene);
    iges_model_free(model);
    options_free(&request.common);
    return program_status();
}
