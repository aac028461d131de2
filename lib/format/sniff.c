/* Naming what an input is, when it is no IGES. */
#include "format/byte_stream.h"
#include "format/bytes.h"

typedef struct signature {
    size_t offset;
    const char *bytes;
    size_t length;
    const char *name;
} signature;

#define SIGNATURE(offset, bytes, name)                                                             \
    {                                                                                              \
        offset, bytes, sizeof(bytes) - 1, name                                                     \
    }

const char *iges_sniff_binary(const char *start, size_t length)
{
    static const signature signatures[] = {
        SIGNATURE(0, "B\0\0\0K", "in the deprecated binary form of IGES; export it again as ASCII"),
        SIGNATURE(72, "\xe2\x40\x40\x40\x40\x40\x40\xf1", "in EBCDIC; convert it to ASCII first"),
        SIGNATURE(72, "\xe2\xf0\xf0\xf0\xf0\xf0\xf0\xf1", "in EBCDIC; convert it to ASCII first"),
        SIGNATURE(0, "\x1f\x8b", "compressed with gzip; unpack it first"),
        SIGNATURE(0, "\x1f\x9d", "compressed with Unix compress; unpack it first"),
        SIGNATURE(4, "1AY&SY", "compressed with bzip2; unpack it first"),
        SIGNATURE(0, "\3757zXZ\0", "compressed with xz; unpack it first"),
        SIGNATURE(0, "\x28\xb5\x2f\xfd", "compressed with zstd; unpack it first"),
        SIGNATURE(0, "PK\3\4", "a zip archive; unpack it first"),
        SIGNATURE(0, "PK\5\6", "a zip archive with nothing in it"),
        SIGNATURE(0, "7z\xbc\xaf\x27\x1c", "a 7-Zip archive; unpack it first"),
        SIGNATURE(0, "Rar!\x1a\x07", "a RAR archive; unpack it first"),
        SIGNATURE(257, "ustar", "a tar archive; unpack it first"),
        SIGNATURE(0, "%PDF-", "a PDF document, not IGES"),
        SIGNATURE(0, "\x89PNG", "a PNG picture, not IGES"),
        SIGNATURE(0, "\xff\xd8\xff", "a JPEG picture, not IGES"),
        SIGNATURE(0, "glTF\2\0", "a binary glTF mesh, not IGES"),
        SIGNATURE(0, "3D Geometry File Format ", "a Rhino 3DM model, not IGES"),
        SIGNATURE(0, "\xd0\xcf\x11\xe0", "a compound document, such as a CAD program's own file"),
        SIGNATURE(0, "\0\5\x16\7", "an AppleDouble file, which macOS leaves beside the real one"),
    };
    for (size_t i = 0; i < IGES_COUNT(signatures); i++) {
        const signature *tried = &signatures[i];
        if (length >= tried->offset + tried->length &&
            memcmp(start + tried->offset, tried->bytes, tried->length) == 0)
            return tried->name;
    }
    return NULL;
}

/* `word` is in lower case, and the text in any. */
static bool starts_with(const char *at, const char *end, const char *word)
{
    for (; *word; word++, at++)
        if (at == end || (*at >= 'A' && *at <= 'Z' ? *at - 'A' + 'a' : *at) != *word)
            return false;
    return true;
}

static bool contains(const char *at, const char *end, const char *word)
{
    for (; at < end; at++)
        if (starts_with(at, end, word))
            return true;
    return false;
}

const char *iges_sniff_text(const char *start, size_t length)
{
    static const struct {
        const char *word;
        bool anywhere;
        const char *name;
    } clues[] = {
        {"iso-10303-", true, "a STEP file"},
        {"git-lfs", true, "a Git LFS pointer, which \"git lfs pull\" replaces with the real file"},
        {"/annex/objects/", true, "a git-annex pointer"},
        {"<!doctype html", true, "an HTML page, as a failed download leaves"},
        {"<html", true, "an HTML page, as a failed download leaves"},
        {"<?xml", false, "an XML document"},
        {"{", false, "a JSON document"},
        {"solid", false, "an STL mesh"},
        {"ply", false, "a PLY mesh"},
        {"**abcdefghijklmnopqrstuvwxyz", false, "a Parasolid file"},
        {"cascade topology", true, "an Open CASCADE BREP file"},
        {"\nsection", true, "a DXF drawing"},
        {"\nv ", true, "a Wavefront OBJ mesh"},
    };
    const char *end = start + (length < IGES_LOOKAHEAD ? length : IGES_LOOKAHEAD);
    const char *first = skip_blanks(start, end);
    for (size_t i = 0; i < IGES_COUNT(clues); i++)
        if ((clues[i].anywhere ? contains : starts_with)(first, end, clues[i].word))
            return clues[i].name;
    return memchr(start, '\0', (size_t)(end - start)) ? "binary data of an unknown kind" : NULL;
}
