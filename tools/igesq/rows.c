/* What the views share: writing a row for each entity. */
#include "views.h"

#include "common/pipeline.h"
#include "common/text.h"

#include <stdlib.h>

void add_csv_header(const page *shown, const char *columns)
{
    if (shown->format == FORMAT_CSV && shown->is_first)
        buffer_printf(&shown->out->pending, "%s%s\n", shown->names_file ? "file," : "", columns);
}

void add_entity_title(buffer *out, const iges_entity_info *info)
{
    buffer_printf(out, "D%d (%d) %s", (int)info->de, info->type, info->kind);
    if (info->form_name)
        buffer_printf(out, ", %s", info->form_name);
    else if (info->form != 0)
        buffer_printf(out, ", form %d", info->form);
    if (info->name || info->label[0] != '\0') {
        buffer_add_char(out, ' ');
        text_add_quoted(out, info->name ? info->name : info->label);
    }
    if (info->broken)
        buffer_add_text(out, " [broken]");
}

typedef struct entity_pass {
    const page *shown;
    entity_writer *write;
    const void *user;
    emitter fork; /* Copied for each chunk. */
} entity_pass;

typedef struct entity_job {
    buffer text;
    de_list refs;
} entity_job;

static void write_chunk(const void *user, void *memory, uint64_t begin, uint64_t end)
{
    const entity_pass *pass = user;
    entity_job *job = memory;
    emitter to = pass->fork;
    to.out = &job->text;
    job->text.length = 0;
    for (uint64_t i = begin; i < end; i++) {
        iges_entity_info info = entity_info(pass->shown->model, pass->shown->entities->items[i]);
        pass->write(pass->shown, pass->user, &to, &info, &job->refs);
    }
}

static void deliver_chunk(void *user, void *memory)
{
    const page *shown = ((entity_pass *)user)->shown;
    const buffer *text = &((entity_job *)memory)->text;
    size_t skipped = shown->to ? emit_join(shown->to, text) : 0;
    if (text->length > 0)
        output_write(shown->out, text->data + skipped, text->length - skipped);
}

static void release_job(void *memory)
{
    entity_job *job = memory;
    buffer_free(&job->text);
    free(job->refs.items);
}

void write_entities(const page *shown, entity_writer *write, const void *user, size_t grain)
{
    entity_pass pass = {shown, write, user, shown->rows ? *shown->rows : (emitter){0}};
    if (shown->to) {
        emit_list(shown->to, "entities", EMIT_BLOCK);
        pass.fork = emit_fork(shown->to);
    }
    pipeline_run(&(pipeline){.user = &pass,
                             .receiver = &pass,
                             .count = shown->entities->count,
                             .grain = grain,
                             .threads = shown->options->threads,
                             .stage = "listing",
                             .job_size = sizeof(entity_job),
                             .work = write_chunk,
                             .deliver = deliver_chunk,
                             .release = release_job});
    if (shown->to)
        emit_end(shown->to);
}
