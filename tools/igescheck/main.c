/* igescheck: checks files against fixtures. */
#include "fixture_run.h"
#include "record.h"
#include "skips.h"

#include "common/input.h"
#include "common/load.h"
#include "common/platform.h"
#include "common/progress.h"
#include "common/report.h"
#include "common/text.h"

#include <errno.h>
#include <stdlib.h>
#include <strings.h>

enum { OPTION_TAP = OPTION_FIRST_ID, OPTION_RECORD, OPTION_SKIP };

/* A fixture; or, with a problem, a folder that gave none. */
typedef struct task {
    char *path;
    const char *problem;
} task;

typedef struct checker {
    common_options options;
    bool tap, record;
    const char *skip_path;
    document skips;
    task *tasks;
    size_t task_count, task_capacity;
    output out;
    size_t failed_count, skipped_count;
} checker;

static void take_option(void *user, int id, const char *value)
{
    checker *check = user;
    if (id == OPTION_TAP)
        check->tap = true;
    else if (id == OPTION_RECORD)
        check->record = true;
    else
        check->skip_path = value;
}

static const option_spec own_options[] = {
    {.help = "Checking"},
    {OPTION_TAP, "tap", NULL, "speak the Test Anything Protocol"},
    {OPTION_SKIP, "skip", "FILE",
     "let the values that FILE lists differ; each has a fixture, a line, a key and a reason"},
    {OPTION_RECORD, "record", NULL, "write a fixture for an IGES file from today's results"},
};

static const command_spec command = {
    .name = "igescheck",
    .usage = "[OPTION]... FIXTURE.yaml|FOLDER...\n"
             "       igescheck --record FILE.igs [-o FIXTURE.yaml]",
    .purpose =
        "Check IGES files against fixtures: YAML files of expected counts, samples, "
        "mass properties, ray hits and distances. A folder is searched for *.yaml and *.yml.",
    .examples = "  igescheck testdata\n"
                "  igescheck --tap testdata/core/swept-arc.yaml\n"
                "  igescheck --record part.igs -o part.yaml\n",
    .options = own_options,
    .option_count = COUNT_OF(own_options),
    .why_no_unit = "a fixture's lengths are in its file's own unit",
    .take = take_option,
};

static void add_task(checker *check, const char *path, const char *problem)
{
    buffer copy = {0};
    buffer_add_text(&copy, path);
    check->tasks = make_room(check->tasks, check->task_count, &check->task_capacity, sizeof(task));
    check->tasks[check->task_count++] = (task){buffer_text(&copy), problem};
}

typedef struct search {
    const char *folder;
    task *found;
    size_t count, capacity;
} search;

static void note_entry(void *user, const char *name)
{
    search *in = user;
    if (name[0] == '.')
        return;
    buffer path = {0};
    buffer_printf(&path, "%s%s%s", in->folder, *path_base_name(in->folder) ? "/" : "", name);
    in->found = make_room(in->found, in->count, &in->capacity, sizeof(task));
    in->found[in->count++] = (task){buffer_text(&path)};
}

static int compare_tasks(const void *a, const void *b)
{
    return strcmp(((const task *)a)->path, ((const task *)b)->path);
}

/* Links to folders are not followed, since they may form a cycle. */
static void search_folder(checker *check, const char *folder)
{
    search in = {folder};
    if (!path_list_folder(folder, note_entry, &in))
        add_task(check, folder, "the folder cannot be read");
    if (in.count > 1)
        qsort(in.found, in.count, sizeof(task), compare_tasks);
    for (size_t i = 0; i < in.count; i++) {
        char *path = in.found[i].path;
        const char *extension = path_extension(path);
        if (path_find_kind(path) == PATH_FOLDER && !path_is_link(path))
            search_folder(check, path);
        else if (extension && format_find(extension) == FORMAT_YAML)
            add_task(check, path, NULL);
        free(path);
    }
    free(in.found);
}

static void add_argument(checker *check, const char *path)
{
    const char *extension = path_extension(path);
    if (path_find_kind(path) == PATH_FOLDER) {
        size_t before = check->task_count;
        search_folder(check, path);
        if (check->task_count == before)
            add_task(check, path, "the folder holds no fixtures (*.yaml, *.yml)");
    } else if (extension && format_find(extension) == FORMAT_IGES) {
        add_task(check, path, "this is named like an IGES file; --record makes a fixture for one");
    } else {
        add_task(check, path, NULL);
    }
}

static bool mentions(const char *text, const char *words)
{
    while (*text && strncasecmp(text, words, strlen(words)) != 0)
        text++;
    return *text != '\0';
}

static void verify_refusal(fixture_run *run, const node *refused, const iges_error *error)
{
    if (run->model)
        run_fail(run, run->root, refused, "expected a refusal, but the file was read");
    else if (!mentions(error->message, refused->text))
        run_fail(run, run->root, refused, "expected '%s' in the message, found: %s", refused->text,
                 error->message);
}

static void verify(const checker *check, fixture_run *run)
{
    const node *file = node_find(run->root, "file"), *refused = node_find(run->root, "refused");
    buffer path = {0};
    if (!path_is_absolute(file->text))
        buffer_add(&path, run->path, (size_t)(path_base_name(run->path) - run->path));
    buffer_add_text(&path, file->text);
    common_options options = check->options;
    if (node_find(run->root, "encoding"))
        options.encoding = node_find(run->root, "encoding")->text;
    iges_options reading = load_options(&options);
    reading.progress = NULL;
    iges_model *model = NULL;
    iges_error error;
    /* A missing file must not pass for a refused one. */
    bool exists = path_find_kind(buffer_text(&path)) != PATH_MISSING ||
                  set_error(&error, IGES_ERR_IO, 0, "%s", strerror(errno));
    if (exists)
        input_read_model(path.data, &reading, &model, &error);
    run->model = model;
    if (exists && refused) {
        verify_refusal(run, refused, &error);
    } else if (!model) {
        run_fail(run, run->root, file, "cannot read %s: %s", path.data, error.message);
    } else {
        verify_contents(run);
        if (load_external(&options, path.data, model, &error))
            verify_geometry(run);
        else
            run_fail(run, run->root, file, "%s", error.message);
    }
    iges_model_free(model);
    buffer_free(&path);
}

static void print_tap(buffer *out, size_t number, const fixture_run *run)
{
    buffer name = {0};
    text_add_plain(&name, run->path);
    buffer_printf(out, "%s %zu - ", run->failed_count > 0 ? "not ok" : "ok", number);
    for (size_t i = 0; i < name.length; i++) {
        if (name.data[i] == '#' || name.data[i] == '\\')
            buffer_add_char(out, '\\');
        buffer_add_char(out, name.data[i]);
    }
    buffer_add_char(out, '\n');
    for (size_t i = 0; i < run->notes.length; i++) {
        if (i == 0 || run->notes.data[i - 1] == '\n')
            buffer_add_text(out, "# ");
        buffer_add_char(out, run->notes.data[i]);
    }
    buffer_free(&name);
}

static void run_task(checker *check, size_t index)
{
    const task *next = &check->tasks[index];
    document fixture = {0};
    fixture_run run = {.path = next->path,
                       .root = &fixture.root,
                       .skips = check->skip_path ? &check->skips.root : NULL};
    iges_error error;
    if (next->problem)
        set_error(&error, IGES_ERR_NOT_FOUND, 0, "%s", next->problem);
    if (!next->problem && document_read(&fixture, next->path, &error) &&
        fixture_validate(&fixture.root, &error)) {
        verify(check, &run);
    } else {
        report_error(next->path, NULL, &error);
        report_finish();
        run.failed_count++;
    }
    check->failed_count += run.failed_count > 0;
    check->skipped_count += run.skipped_count;
    if (run.failed_count > 0)
        program_mark_failed();
    if (check->tap)
        print_tap(&check->out.pending, index + 1, &run);
    else
        buffer_add(&check->out.pending, run.notes.data, run.notes.length);
    if (check->out.pending.length > 0)
        output_flush(&check->out);
    buffer_free(&run.notes);
    document_free(&fixture);
}

static void run_tasks(checker *check)
{
    buffer *out = &check->out.pending;
    output_open(&check->out, check->options.output);
    if (check->tap)
        buffer_printf(out, "TAP version 13\n1..%zu\n", check->task_count);
    for (size_t i = 0; i < check->task_count; i++) {
        progress_show(NULL, "checking", (double)i / (double)check->task_count);
        run_task(check, i);
    }
    progress_clear();
    const char *prefix = check->tap ? "# " : "";
    if (check->skipped_count > 0)
        buffer_printf(out, "%svalues skipped: %zu\n", prefix, check->skipped_count);
    buffer_printf(out, "%s%zu passed, %zu failed\n", prefix,
                  check->task_count - check->failed_count, check->failed_count);
    output_close(&check->out);
}

static void check_fixtures(checker *check)
{
    if (check->options.file_count == 0)
        fail_usage("no fixture or folder was given");
    iges_error error;
    if (check->skip_path && !(document_read(&check->skips, check->skip_path, &error) &&
                              skips_validate(&check->skips.root, &error))) {
        report_error(check->skip_path, NULL, &error);
    } else {
        for (size_t i = 0; i < check->options.file_count; i++)
            add_argument(check, check->options.files[i]);
        for (size_t i = 0; i < check->task_count; i++)
            options_protect_input(&check->options, check->tasks[i].path);
        run_tasks(check);
    }
    for (size_t i = 0; i < check->task_count; i++)
        free(check->tasks[i].path);
    free(check->tasks);
    document_free(&check->skips);
}

/* There is one format for each job, so an extension that promises another would mislead. */
static void check_extension(const checker *check)
{
    const char *extension = check->options.output ? path_extension(check->options.output) : NULL;
    file_format format = extension ? format_find(extension) : FORMAT_NONE;
    if (format != FORMAT_NONE && format != FORMAT_TABLE &&
        !(check->record && format == FORMAT_YAML))
        fail_usage("cannot write a file with the extension '%s'; %s", extension,
                   check->record ? "a fixture is YAML" : "the report is text, or TAP with --tap");
}

int main(int argc, char **argv)
{
    checker check = {0};
    options_parse(&command, argc, argv, &check, &check.options);
    if (check.record && (check.tap || check.skip_path))
        fail_usage("--record does not go with --%s", check.tap ? "tap" : "skip");
    check_extension(&check);
    if (check.record)
        record_fixture(&check.options, options_single_file(&check.options));
    else
        check_fixtures(&check);
    options_free(&check.options);
    return program_status();
}
