#include "common/output.h"

#include "common/platform.h"
#include "common/progress.h"

#include <errno.h>
#include <stdlib.h>

enum { DRAIN_SIZE = 1 << 16 };

static _Noreturn void fail_writing(const output *out)
{
    if (errno == EPIPE)
        program_abort(program_status());
    fail("cannot write %s: %s", out->name, strerror(errno));
}

void output_open(output *out, const char *path)
{
    bool is_standard = !path || strcmp(path, "-") == 0;
    *out = (output){.name = is_standard ? "standard output" : path};
    if (!file_open_output(out, is_standard ? NULL : path))
        fail_writing(out);
}

void output_refuse_terminal(const output *out, const char *format_name)
{
    if (out->terminal)
        fail_usage("%s is binary and this is a terminal; use -o FILE or a pipe", format_name);
}

static void write_all(const output *out, const char *bytes, size_t length)
{
    if (out->terminal)
        progress_clear();
    if (!file_write(out->file, bytes, length))
        fail_writing(out);
}

void output_flush(output *out)
{
    write_all(out, out->pending.data, out->pending.length);
    out->pending.length = 0;
}

void output_drain(output *out)
{
    if (out->pending.length >= DRAIN_SIZE)
        output_flush(out);
}

bool output_write(void *user, const void *bytes, size_t length)
{
    output *out = user;
    if (length < DRAIN_SIZE) {
        buffer_add(&out->pending, bytes, length);
        output_drain(out);
    } else {
        output_flush(out);
        write_all(out, bytes, length);
    }
    return true;
}

void output_rewrite_start(output *out, const void *bytes, size_t length)
{
    output_flush(out);
    if (!file_write_at(out->file, bytes, length, out->start))
        fail_writing(out);
}

static void release(output *out)
{
    if (out->temporary)
        platform_guard_file(NULL);
    free(out->temporary);
    free(out->target);
    buffer_free(&out->pending);
}

void output_close(output *out)
{
    output_flush(out);
    if (!file_close(out->file) || (out->temporary && !file_replace(out->target, out->temporary)))
        fail_writing(out);
    release(out);
}

void output_discard(output *out)
{
    file_close(out->file);
    if (out->temporary)
        path_remove(out->temporary);
    release(out);
}
