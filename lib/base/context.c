#include "base/context.h"

#include "base/error.h"
#include "base/parallel.h"
#include "base/platform.h"

#include <stdlib.h>
#include <string.h>

#define QUOTE(token) #token
#define VERSION_TEXT(major, minor, patch) QUOTE(major) "." QUOTE(minor) "." QUOTE(patch)

const char *iges_version(void)
{
    return VERSION_TEXT(IGES_VERSION_MAJOR, IGES_VERSION_MINOR, IGES_VERSION_PATCH);
}

int iges_default_threads(void)
{
    return iges_cpu_count();
}

static void release_by_default(void *block, size_t size)
{
    if (size >= IGES_LARGE_BLOCK)
        iges_pages_unmap(block, size);
    else
        free(block);
}

static void *allocate_by_default(void *user, void *block, size_t old_size, size_t new_size)
{
    (void)user;
    if (new_size == 0) {
        release_by_default(block, old_size);
        return NULL;
    }
    if (old_size < IGES_LARGE_BLOCK && new_size < IGES_LARGE_BLOCK)
        return realloc(block, new_size);
    void *moved = new_size >= IGES_LARGE_BLOCK ? iges_pages_map(new_size) : malloc(new_size);
    if (moved && block) {
        memcpy(moved, block, old_size < new_size ? old_size : new_size);
        release_by_default(block, old_size);
    }
    return moved;
}

iges_status iges_context_create(const iges_options *options, iges_context **context,
                                iges_error *error)
{
    iges_options chosen;
    iges_sized_read_grown(&chosen, sizeof chosen, offsetof(iges_options, decode), options);
    *context = NULL;
    IGES_TRY(iges_check_threads(chosen.threads, error));
    if (chosen.threads == 0)
        chosen.threads = iges_cpu_count();
    if (!chosen.allocate)
        chosen.allocate = allocate_by_default;

    iges_context *made = chosen.allocate(chosen.allocate_user, NULL, 0, sizeof *made);
    if (!made)
        return iges_fail(error, IGES_ERR_MEMORY, "out of memory");
    made->options = chosen;
    made->cpu = chosen.portable ? 0 : iges_cpu_features();
    atomic_init(&made->held, 0);
    atomic_init(&made->capped, false);
    *context = made;
    return IGES_OK;
}

void iges_context_free(iges_context *context)
{
    if (context)
        context->options.allocate(context->options.allocate_user, context, sizeof *context, 0);
}

iges_status iges_report_progress(const iges_context *context, const char *stage, double fraction,
                                 iges_error *error)
{
    const iges_options *options = &context->options;
    if (options->progress && !options->progress(options->progress_user, stage, fraction))
        return iges_fail(error, IGES_ERR_CANCELLED, "cancelled while %s", stage);
    return IGES_OK;
}

static size_t shared_size(const void *theirs, size_t our_size, size_t first_size)
{
    size_t their_size;
    memcpy(&their_size, theirs, sizeof their_size);
    return their_size < sizeof their_size ? first_size
           : their_size < our_size        ? their_size
                                          : our_size;
}

void iges_sized_read_grown(void *ours, size_t our_size, size_t first_size, const void *theirs)
{
    memset(ours, 0, our_size);
    if (theirs)
        memcpy(ours, theirs, shared_size(theirs, our_size, first_size));
    memcpy(ours, &our_size, sizeof our_size);
}

void iges_sized_write_grown(void *theirs, const void *ours, size_t our_size, size_t first_size)
{
    const size_t skip = sizeof(size_t);
    memcpy((char *)theirs + skip, (const char *)ours + skip,
           shared_size(theirs, our_size, first_size) - skip);
}
