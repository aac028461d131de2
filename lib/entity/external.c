/*
 * External references. The other file's entities are appended, with a definition that holds what
 * it shows, and the 416 becomes an instance of that. So nothing else needs to know of files.
 */
#include "base/file_name.h"
#include "base/limits.h"
#include "entity/append.h"
#include "entity/holders.h"
#include "entity/roles.h"
#include "format/text.h"

#include <igeskit/external.h>

typedef struct external_file {
    const char *name;
    size_t first, end; /* Its entities in the table. */
    iges_de whole;     /* The definition of all that it shows; 0 if it could not be read. */
    double scale;      /* From its unit to the model's. */
    const char *failure;
} external_file;

/* The files that are being loaded, innermost first. */
typedef struct open_file {
    const char *name;
    const struct open_file *outer;
    int depth;
} open_file;

typedef struct loader {
    iges_model *model;
    iges_open_fn *open;
    void *user;
    IGES_ARRAY(external_file) files;
    iges_draft draft;
    iges_error why; /* Of the latest file that could not be read. */
} loader;

static iges_status follow_all(loader *work, size_t first, size_t end, const open_file *within,
                              iges_error *error);

static const char *text_param(const iges_entity *entity, size_t index)
{
    return entity_spellings(entity)[index] & IGES_SPELT_TEXT ? text_unbox(entity->params[index])
                                                             : "";
}

static void put_integer(loader *work, double value)
{
    draft_put(&work->draft, value, IGES_SPELT_INTEGER);
}

/* Ends a definition whose members have been drafted. They keep their own blank status. */
static iges_status put_definition(loader *work, int type, iges_de *de, iges_error *error)
{
    if (type == 320) {
        put_integer(work, 0);
        iges_draft_fill(&work->draft, 0, IGES_SPELT_EMPTY, 2);
        put_integer(work, 0);
    }
    bool is_new = *de == 0;
    IGES_TRY(iges_put_entity(work->model, &work->draft, type, 0, de, error));
    iges_directory *directory = &work->model->entities.items[*de / 2].directory;
    directory->hierarchy = is_new || !directory->blank ? 1 : 0;
    directory->use = 2;
    return IGES_OK;
}

static void start_definition(loader *work, const char *name, size_t count)
{
    put_integer(work, 0);
    draft_put(&work->draft, name ? text_box(name) : 0, name ? IGES_SPELT_STRING : IGES_SPELT_EMPTY);
    put_integer(work, (double)count);
}

static iges_status put_instance(loader *work, iges_de definition, double scale, iges_de *de,
                                iges_error *error)
{
    put_integer(work, definition);
    iges_draft_put_reals(&work->draft, (double[]){0, 0, 0, scale}, 4);
    return iges_put_entity(work->model, &work->draft, 408, 0, de, error);
}

/* Of all that the file would show by itself. */
static iges_status define_whole(loader *work, const iges_model *from, external_file *file,
                                iges_error *error)
{
    iges_arena scratch = {work->model->context};
    iges_roles roles;
    bool found = iges_roles_find(from, &scratch, &roles);
    size_t count = 0;
    start_definition(work, NULL, 0);
    for (int library = 0; found && library <= 1 && count == 0; library++) {
        for (size_t i = 0; i < from->entities.count; i++) {
            const iges_entity *entity = &from->entities.items[i];
            if (library ? roles.role[i] == 0 && entity_is_definition(entity)
                        : entity_is_top(&roles, i, entity)) {
                put_integer(work, (double)(2 * (file->first + i) + 1));
                count++;
            }
        }
    }
    iges_arena_release(&scratch);
    if (!found || draft_has_failed(&work->draft))
        return iges_no_memory(work->model->context, error);
    work->draft.values.items[work->draft.values.count - count - 1] = (double)count;
    return put_definition(work, 308, &file->whole, error);
}

static iges_status take_model(loader *work, const iges_model *from, external_file *file,
                              iges_error *error)
{
    iges_model *model = work->model;
    file->first = model->entities.count;
    IGES_TRY(iges_append_model(model, from, error));
    file->end = model->entities.count;
    file->scale = from->global.mm_per_unit / model->global.mm_per_unit * model->global.scale /
                  from->global.scale;
    for (size_t i = 0; i < from->diagnostics.list.count; i++) {
        const iges_diagnostic *found = &from->diagnostics.list.items[i];
        iges_de de = found->de ? found->de + (iges_de)(2 * file->first) : 0;
        iges_diagnose(&model->diagnostics, found->severity, (iges_place){de, found->type, 0},
                      found->code, "in %s%s%.0d: %s", IGES_EXCERPT(file->name, strlen(file->name)),
                      found->line ? ", line " : "", (int)found->line, found->message);
    }
    return define_whole(work, from, file, error);
}

/* The other model counts against the same cap while it is held. */
static iges_status read_file(loader *work, external_file *file, iges_error *error)
{
    iges_context *context = work->model->context;
    iges_options options = context->options;
    if (options.memory_cap > 0)
        options.memory_cap -= atomic_load(&context->held) - 1;
    iges_model *from = NULL;
    work->why = (iges_error){.message = "it was not found"};
    iges_status status = work->open(work->user, file->name, &options, &from, &work->why);
    if (iges_is_fatal(status))
        return iges_fail(error, status, "in %s: %.400s",
                         IGES_EXCERPT(file->name, strlen(file->name)), work->why.message);
    if (status == IGES_OK && from) {
        status = take_model(work, from, file, error);
        iges_model_free(from);
        return status;
    }
    file->failure =
        iges_text_copy(&work->model->arena, work->why.message, strlen(work->why.message), 0);
    return file->failure ? IGES_OK : iges_no_memory(context, error);
}

/* Sets `found->failure` if there is no such file to be had. */
static iges_status find_file(loader *work, const char *name, const open_file *within,
                             external_file *found, iges_error *error)
{
    *found = (external_file){name};
    for (const open_file *outer = within; outer; outer = outer->outer)
        if (outer->name && iges_is_same_file_name(outer->name, name))
            found->failure = "it refers to itself, directly or by way of others";
    for (size_t i = 0; i < work->files.count && !found->failure; i++) {
        if (strcmp(work->files.items[i].name, name) == 0) {
            *found = work->files.items[i];
            return IGES_OK;
        }
    }
    if (within->depth >= IGES_MAX_EXTERNAL_DEPTH || work->files.count >= IGES_MAX_EXTERNAL_FILES)
        found->failure = "the limit on the depth or the number of files has been reached";
    if (found->failure)
        return IGES_OK;
    IGES_TRY(read_file(work, found, error));
    if (!IGES_PUSH(work->model->context, &work->files, *found))
        return iges_no_memory(work->model->context, error);
    return follow_all(work, found->first, found->end, &(open_file){name, within, within->depth + 1},
                      error);
}

/* By the file's index (402 form 12), as the standard has it, or else by the entity's own name. */
static iges_de find_named(const iges_model *model, const external_file *file, const char *name)
{
    iges_de by_name = 0;
    for (size_t i = file->first; i < file->end; i++) {
        const iges_entity *entity = &model->entities.items[i];
        if (entity->type == 402 && entity->form == 12 && !entity->broken)
            for (size_t at = 1; at < entity->own_count; at += 2)
                if (strcmp(text_param(entity, at), name) == 0 && entity->params[at + 1] != 0)
                    return (iges_de)entity->params[at + 1];
        const char *own = by_name ? NULL : iges_entity_name(model, entity);
        if (own && strcmp(own, name) == 0)
            by_name = entity_de(model, entity);
    }
    return by_name;
}

/* `stands_for` is the type of definition that an instance takes the 416 for, or 0. */
static iges_status replace_reference(loader *work, iges_de de, int stands_for, iges_de target,
                                     const char *name, double scale, iges_error *error)
{
    iges_model *model = work->model;
    if (!entity_has_geometry(model_entity(model, target))) {
        model->entities.items[de / 2] = *model_entity(model, target); /* A colour, say. */
        return IGES_OK;
    }
    name = iges_text_copy(&model->arena, name, strlen(name), 0);
    if (!name)
        return iges_no_memory(model->context, error);
    iges_de definition = 0, instance = stands_for ? 0 : de;
    start_definition(work, stands_for ? NULL : name, 1);
    put_integer(work, target);
    IGES_TRY(put_definition(work, 308, &definition, error));
    IGES_TRY(put_instance(work, definition, scale, &instance, error));
    if (!stands_for)
        return IGES_OK;
    start_definition(work, name, 1);
    put_integer(work, instance);
    return put_definition(work, stands_for, &de, error);
}

static iges_status follow(loader *work, iges_de de, int stands_for, const open_file *within,
                          iges_error *error)
{
    enum { WHOLE_FILE = 1, LOGICAL = 2, NATIVE = 3, IN_LIBRARY = 4 };
    iges_model *model = work->model;
    const iges_entity *entity = model_entity(model, de);
    iges_place place = entity_place(model, entity);
    int form = entity->form;
    const char *file_name = text_param(entity, 0);
    const char *name = form == WHOLE_FILE ? NULL : text_param(entity, form == NATIVE ? 0 : 1);

    external_file file;
    IGES_TRY(find_file(work, file_name, within, &file, error));
    iges_de target = !file.failure && name ? find_named(model, &file, name) : file.whole;
    /* A native part is a file of its own name, and a library may be a folder of such files. */
    if (form == IN_LIBRARY && file.failure)
        IGES_TRY(find_file(work, name, within, &file, error));
    if (target == 0 && (form == NATIVE || (form == IN_LIBRARY && file.name != file_name)))
        target = file.whole;
    if (target != 0)
        return replace_reference(work, de, stands_for, target,
                                 iges_last_path_part(name ? name : file_name), file.scale, error);

    /* Files may well have logical links to one another. */
    iges_diagnose(&model->diagnostics,
                  form == LOGICAL ? IGES_SEVERITY_WARNING : IGES_SEVERITY_ERROR, place,
                  IGES_CODE("external-missing"), "the part %s%s%s\"%s\" is missing: %s",
                  name && form != NATIVE ? "\"" : "", name && form != NATIVE ? name : "",
                  name && form != NATIVE ? "\" of " : "", file_name,
                  file.failure ? file.failure : "the file has nothing of that name");
    return IGES_OK;
}

static bool is_reference(const iges_entity *entity)
{
    return entity && entity->type == 416 && !entity->broken && entity->fault == 0;
}

/* Those that instances place come first, since they become definitions. */
static iges_status follow_all(loader *work, size_t first, size_t end, const open_file *within,
                              iges_error *error)
{
    iges_model *model = work->model;
    for (size_t pass = 0; pass < 2; pass++) {
        for (size_t i = first; i < end; i++) {
            const iges_entity *entity = &model->entities.items[i];
            bool places =
                pass == 0 && !entity->broken && (entity->type == 408 || entity->type == 420);
            const iges_entity *reference =
                places      ? param_target(model, instance_params(entity)->definition)
                : pass == 1 ? entity
                            : NULL;
            if (!is_reference(reference))
                continue;
            iges_de de = entity_de(model, reference);
            IGES_TRY(follow(work, de,
                            !places               ? 0
                            : entity->type == 408 ? 308
                                                  : 320,
                            within, error));
            if (model_entity(model, de)->type == 416)
                model->entities.items[de / 2].fault = (uint32_t)model->diagnostics.list.count;
        }
    }
    return IGES_OK;
}

iges_status iges_model_load_external(iges_model *model, const char *name, iges_open_fn *open,
                                     void *user, iges_error *error)
{
    if (!model || !open)
        return iges_fail(error, IGES_ERR_ARGUMENT, "the model or the callback is NULL");
    size_t count = model->entities.count, findings = model->diagnostics.list.count;
    loader work = {model, open, user, .draft = {model->context}};
    iges_status status = follow_all(&work, 0, count, &(open_file){name}, error);
    iges_free(work.files.items);
    iges_draft_release(&work.draft);
    if (status != IGES_OK ||
        (count == model->entities.count && findings == model->diagnostics.list.count &&
         !model->diagnostics.incomplete))
        return status;
    if (model->external.end == 0)
        model->external.first = count;
    model->external.end = model->entities.count;
    return iges_finish_appending(model, error);
}

static iges_status open_beside(void *user, const char *name, const iges_options *options,
                               iges_model **model, iges_error *error)
{
    char path[IGES_PATH_SIZE];
    const char *failure = iges_find_file_beside(user, name, path);
    return failure ? iges_fail(error, IGES_ERR_IO, "%s", failure)
                   : iges_model_read_file(path, options, model, error);
}

iges_status iges_model_load_external_files(iges_model *model, const char *path, iges_error *error)
{
    if (!path)
        return iges_fail(error, IGES_ERR_ARGUMENT, "the path is NULL");
    return iges_model_load_external(model, path, open_beside, (void *)path, error);
}
