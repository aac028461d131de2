/* From an IGES file to a STEP file of solids, on one thread. */
#include "bench/step.h"
#include "bench/bench.h"

#include <stdio.h>

typedef struct conversion {
    const char *input, *output;
} conversion;

static bool write_bytes(void *file, const void *data, size_t length)
{
    return fwrite(data, 1, length, file) == length;
}

static void convert_ours(void *user)
{
    const conversion *work = user;
    iges_model *model = read_model(work->input, &ONE_THREAD);
    iges_scene *scene = build_scene(model);
    FILE *file = fopen(work->output, "wb");
    if (!file)
        give_up("cannot open the STEP file");
    iges_error error;
    require(iges_scene_write_step(scene, write_bytes, file, NULL, &error), &error);
    if (fclose(file) != 0)
        give_up("cannot write the STEP file");
    iges_scene_free(scene);
    iges_model_free(model);
}

#ifdef HAVE_OCCT
static void convert_theirs(void *user)
{
    const conversion *work = user;
    if (!occt_convert_to_step(work->input, work->output))
        give_up("Open CASCADE wrote no STEP file");
}
#endif

void row_step(const trial *run)
{
    iges_model *model = read_model(run->path, &ONE_THREAD);
    iges_scene *scene = build_scene(model);
    bool has_faces = !box_is_empty(face_box(scene));
    iges_scene_free(scene);
    iges_model_free(model);
    if (!has_faces)
        return;
    conversion work = {run->path, scratch_path("converted.step")};
    time_side(run, OURS, PROCESSOR_TIME, convert_ours, &work);
#ifdef HAVE_OCCT
    time_side(run, OCCT, PROCESSOR_TIME, convert_theirs, &work);
#endif
    run->result->units += 1;
}
