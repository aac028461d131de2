#include "common/input.h"

#include "common/bounds.h"
#include "common/report.h"
#include "common/text.h"

#include <errno.h>
#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>
#include <zlib.h>

enum { READ_SIZE = 1 << 18 };

/* A file that zlib unpacks, or passes through if it is not gzip. */
typedef struct stream {
    gzFile file;
    int64_t total;
    iges_error error; /* Its status is IGES_OK until a read fails. */
} stream;

static bool stream_open(stream *in, const char *path, iges_error *error)
{
    *in = (stream){0};
    int descriptor = strcmp(path, "-") == 0 ? dup(STDIN_FILENO) : open(path, O_RDONLY | O_CLOEXEC);
    if (descriptor < 0)
        return set_error(error, IGES_ERR_IO, 0, "cannot open it: %s", strerror(errno));
    in->file = gzdopen(descriptor, "rb");
    if (!in->file) {
        close(descriptor);
        return set_error(error, IGES_ERR_MEMORY, 0, "out of memory");
    }
    gzbuffer(in->file, READ_SIZE / 2);
    return true;
}

static bool expands_too_far(const stream *in)
{
    if (in->total <= MAX_FREE_EXPANSION || gzdirect(in->file))
        return false;
    /* A pipe has no offset, and zlib tells no other way how much it has read. */
    int64_t packed = gzoffset(in->file);
    return packed >= 0 ? in->total / MAX_EXPANSION_RATIO > packed : in->total > INT32_MAX;
}

/* An iges_read_fn. */
static bool stream_read(void *user, void *bytes, size_t capacity, size_t *length)
{
    stream *in = user;
    int count = gzread(in->file, bytes, capacity < READ_SIZE ? (unsigned)capacity : READ_SIZE);
    int code = Z_OK;
    gzerror(in->file, &code);
    if (code == Z_ERRNO)
        return set_error(&in->error, IGES_ERR_IO, 0, "cannot read it: %s", strerror(errno));
    if (code != Z_OK)
        return set_error(&in->error, IGES_ERR_FORMAT, 0, "the gzip data is %s",
                         code == Z_BUF_ERROR ? "cut off" : "damaged");
    in->total += count;
    *length = (size_t)count;
    if (expands_too_far(in))
        return set_error(&in->error, IGES_ERR_LIMIT, 0,
                         "the gzip data expands past the limit; unpack it first if it is genuine");
    return true;
}

/* Closes the stream. False, with the reason, if a read failed. */
static bool stream_close(stream *in, iges_error *error)
{
    gzclose(in->file);
    if (in->error.status == IGES_OK)
        return true;
    *error = in->error;
    return false;
}

/* Only a regular file can be peeked at without taking its bytes away. */
static bool needs_stream(const char *path)
{
    struct stat status;
    if (strcmp(path, "-") == 0)
        return true;
    if (stat(path, &status) != 0 || S_ISDIR(status.st_mode))
        return false;
    if (!S_ISREG(status.st_mode))
        return true;
    int descriptor = open(path, O_RDONLY | O_CLOEXEC);
    if (descriptor < 0)
        return false;
    char magic[2];
    bool gzip = pread(descriptor, magic, 2, 0) == 2 && memcmp(magic, "\x1f\x8b", 2) == 0;
    close(descriptor);
    return gzip;
}

bool input_read_model(const char *path, const iges_options *options, iges_model **model,
                      iges_error *error)
{
    *model = NULL;
    if (!needs_stream(path))
        return iges_model_read_file(path, options, model, error) == IGES_OK;
    stream in;
    if (!stream_open(&in, path, error))
        return false;
    iges_status status = iges_model_read_stream(stream_read, &in, options, model, error);
    return stream_close(&in, error) && status == IGES_OK;
}

bool input_read_bytes(const char *path, buffer *bytes, iges_error *error)
{
    stream in;
    if (!stream_open(&in, path, error))
        return false;
    size_t length = 0;
    while (stream_read(&in, buffer_reserve(bytes, READ_SIZE), READ_SIZE, &length) && length > 0)
        bytes->length += length;
    return stream_close(&in, error);
}

typedef struct encoding {
    size_t width; /* Bytes in a code unit. */
    bool big_endian;
} encoding;

static uint32_t code_unit(const char *bytes, encoding form)
{
    uint32_t unit = 0;
    for (size_t i = 0; i < form.width; i++)
        unit = unit << 8 | (unsigned char)bytes[form.big_endian ? i : form.width - 1 - i];
    return unit;
}

/* Wide text starts with a byte-order mark, or else with an ASCII character. */
static encoding detect_encoding(const buffer *bytes)
{
    static const encoding candidates[] = {{4, false}, {4, true}, {2, false}, {2, true}};
    for (size_t i = 0; i < COUNT_OF(candidates); i++) {
        if (bytes->length < candidates[i].width)
            continue;
        uint32_t first = code_unit(bytes->data, candidates[i]);
        if (first == 0xFEFF || (first > 0 && first < 0x80))
            return candidates[i];
    }
    return (encoding){1, false};
}

static void narrow(buffer *bytes, encoding form)
{
    buffer text = {0};
    for (size_t at = 0; at + form.width <= bytes->length; at += form.width) {
        uint32_t code = code_unit(bytes->data + at, form);
        if (code >> 10 == 0xD800 >> 10 && at + 2 * form.width <= bytes->length) {
            uint32_t low = code_unit(bytes->data + at + form.width, form);
            if (low >> 10 == 0xDC00 >> 10) {
                code = text_join_surrogates(code, low);
                at += form.width;
            }
        }
        text_add_code_point(&text, code);
    }
    buffer_free(bytes);
    *bytes = text;
}

void input_decode_text(buffer *bytes)
{
    encoding form = detect_encoding(bytes);
    if (form.width > 1)
        narrow(bytes, form);
    size_t marks = 0;
    while (bytes->length - marks >= 3 && memcmp(bytes->data + marks, "\xEF\xBB\xBF", 3) == 0)
        marks += 3;
    if (marks > 0) {
        bytes->length -= marks;
        memmove(bytes->data, bytes->data + marks, bytes->length);
    }
}
