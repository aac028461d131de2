/* Runs a fuzz target, without libFuzzer, on files and on the files in folders. */
#define _POSIX_C_SOURCE 200809L
#include "fuzz/fuzz.h"

#include <dirent.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/stat.h>

/* Only linked for the sake of a target's own mutator, which a replay never calls. */
/* NOLINTNEXTLINE(readability-non-const-parameter): libFuzzer sets the signature. */
size_t LLVMFuzzerMutate(uint8_t *data, size_t size, size_t max_size)
{
    (void)data;
    (void)max_size;
    return size;
}

/* The block has the input's exact size, so that a sanitizer sees any read beyond it. */
static bool replay_file(const char *path, size_t size)
{
    printf("%s\n", path);
    fflush(stdout);
    FILE *file = fopen(path, "rb");
    uint8_t *data = malloc(size > 0 ? size : 1);
    bool read = file && data && fread(data, 1, size, file) == size;
    if (read)
        LLVMFuzzerTestOneInput(data, size);
    free(data);
    if (file)
        fclose(file);
    return read;
}

static bool replay(const char *path, size_t *count)
{
    struct stat status;
    if (stat(path, &status) != 0)
        return false;
    if (!S_ISDIR(status.st_mode)) {
        ++*count;
        return replay_file(path, (size_t)status.st_size);
    }
    DIR *folder = opendir(path);
    if (!folder)
        return false;
    bool done = true;
    for (const struct dirent *entry; done && (entry = readdir(folder));) {
        char inner[4096];
        snprintf(inner, sizeof inner, "%s/%s", path, entry->d_name);
        done = entry->d_name[0] == '.' || replay(inner, count);
    }
    closedir(folder);
    return done;
}

int main(int argc, char **argv)
{
    size_t count = 0;
    for (int i = 1; i < argc; i++) {
        if (!replay(argv[i], &count)) {
            fprintf(stderr, "cannot read all of %s\n", argv[i]);
            return EXIT_FAILURE;
        }
    }
    printf("replayed %zu inputs\n", count);
    return count > 0 ? EXIT_SUCCESS : EXIT_FAILURE;
}
