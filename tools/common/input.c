#include "common/input.h"

#include "common/bounds.h"
#include "common/platform.h"
#include "common/report.h"
#include "common/text.h"

#include <errno.h>
#include <stdlib.h>
#include <zlib.h>

enum { READ_SIZE = 1 << 18, GZIP_WINDOW = 16 + MAX_WBITS };

static const char GZIP_MAGIC[2] = {0x1F, (char)0x8B};

/* A file that is unpacked as it is read, if it is gzip. */
typedef struct stream {
    const char *path;
    file_handle file;
    bool is_gzip, member_done, has_rest;
    z_stream zlib; /* Its input is what is left of `block`, for a plain file too. */
    char *block;
    uint64_t packed, unpacked;
    iges_error error; /* Its status is IGES_OK until a read fails. */
} stream;

/* Reads until `wanted` bytes are waiting, or the file ends. */
static bool stream_fill(stream *in, size_t wanted)
{
    if (in->zlib.avail_in >= wanted)
        return true;
    in->zlib.next_in = memmove(in->block, in->zlib.next_in, in->zlib.avail_in);
    for (size_t count = 1; count > 0 && in->zlib.avail_in < wanted;) {
        if (!file_read(in->file, in->block + in->zlib.avail_in, READ_SIZE - in->zlib.avail_in,
                       &count))
            return set_error(&in->error, IGES_ERR_IO, 0, "cannot read the file: %s",
                             strerror(errno));
        in->zlib.avail_in += (uInt)count;
    }
    return true;
}

static bool stream_at_gzip(stream *in)
{
    return stream_fill(in, sizeof GZIP_MAGIC) && in->zlib.avail_in >= sizeof GZIP_MAGIC &&
           memcmp(in->zlib.next_in, GZIP_MAGIC, sizeof GZIP_MAGIC) == 0;
}

static bool stream_open(stream *in, const char *path, iges_error *error)
{
    *in = (stream){path};
    if (!file_open_input(path, &in->file)) {
        set_error(error, IGES_ERR_IO, 0, "cannot open the file: %s", strerror(errno));
        return false;
    }
    in->block = reallocate(NULL, READ_SIZE, 1);
    in->zlib.next_in = (Bytef *)in->block;
    in->is_gzip = stream_at_gzip(in);
    if (in->is_gzip && inflateInit2(&in->zlib, GZIP_WINDOW) != Z_OK)
        fail("out of memory");
    return true;
}

/* What follows the last member is padding, or else something that the user should hear of. */
static bool stream_skip_rest(stream *in)
{
    for (; stream_fill(in, 1) && in->zlib.avail_in > 0; in->zlib.avail_in--) {
        char byte = (char)*in->zlib.next_in++;
        in->has_rest |= byte != '\0' && !strchr(" \r\n\x1a", byte);
    }
    return in->error.status == IGES_OK;
}

/* Fills zlib's output at least in part, unless the data ends. Members may follow each other. */
static bool stream_unpack(stream *in)
{
    z_stream *zlib = &in->zlib;
    for (uInt room = zlib->avail_out; zlib->avail_out == room;) {
        if (in->member_done && !stream_at_gzip(in))
            return stream_skip_rest(in);
        if (in->member_done)
            inflateReset(zlib);
        if (!stream_fill(in, 1))
            return false;
        uInt waiting = zlib->avail_in;
        int code = inflate(zlib, Z_NO_FLUSH);
        in->packed += waiting - zlib->avail_in;
        in->unpacked += room - zlib->avail_out;
        in->member_done = code == Z_STREAM_END;
        if (code != Z_OK && code != Z_STREAM_END)
            return set_error(&in->error, IGES_ERR_FORMAT, 0, "the gzip data is %s",
                             code == Z_BUF_ERROR ? "cut off" : "damaged");
    }
    return in->unpacked <= MAX_FREE_EXPANSION || in->unpacked / MAX_EXPANSION_RATIO <= in->packed ||
           set_error(&in->error, IGES_ERR_LIMIT, 0,
                     "the gzip data expands to more than the limit of %d times its size; unpack "
                     "it first if it is genuine",
                     MAX_EXPANSION_RATIO);
}

/* An iges_read_fn. */
static bool stream_read(void *user, void *bytes, size_t capacity, size_t *length)
{
    stream *in = user;
    z_stream *zlib = &in->zlib;
    uInt room = capacity < READ_SIZE ? (uInt)capacity : READ_SIZE;
    if (in->error.status != IGES_OK || !stream_fill(in, 1))
        return false;
    if (in->is_gzip) {
        zlib->next_out = bytes;
        zlib->avail_out = room;
        bool unpacked = stream_unpack(in);
        *length = room - zlib->avail_out;
        return unpacked;
    }
    *length = zlib->avail_in < room ? zlib->avail_in : room;
    memcpy(bytes, zlib->next_in, *length);
    zlib->next_in += *length;
    zlib->avail_in -= (uInt)*length;
    return true;
}

/* False, with the reason, if a read failed. */
static bool stream_close(stream *in, iges_error *error)
{
    if (in->has_rest)
        warn_at(in->path, 0, IGES_CODE("after-gzip"),
                "other data follows the gzip data, as if it had been appended; left it out");
    if (in->is_gzip)
        inflateEnd(&in->zlib);
    file_close(in->file);
    free(in->block);
    if (in->error.status == IGES_OK)
        return true;
    *error = in->error;
    return false;
}

/* Only a regular file can be peeked at without taking its bytes away. */
static bool needs_stream(const char *path)
{
    path_kind kind = strcmp(path, "-") == 0 ? PATH_DEVICE_OR_PIPE : path_find_kind(path);
    file_handle file;
    if (kind != PATH_FILE || !file_open_input(path, &file))
        return kind == PATH_DEVICE_OR_PIPE;
    char start[sizeof GZIP_MAGIC] = {0};
    size_t length;
    bool gzip = file_read(file, start, sizeof start, &length) &&
                memcmp(start, GZIP_MAGIC, sizeof start) == 0;
    file_close(file);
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
