/*
 * Changes whole parameters of an IGES file. Changed bytes mostly spoil a number, and then the
 * entity never reaches the geometry.
 */
#include "base/random.h"
#include "fuzz/fuzz.h"

#include <stdbool.h>
#include <string.h>

typedef struct field {
    size_t start, length;
} field;

static bool is_in_number(uint8_t c)
{
    return (c >= '0' && c <= '9') || c == '.' || c == '-' || c == 'E' || c == 'e';
}

/* The first number after a comma, from some place on; of length 0 if there is none. */
static field pick_field(const uint8_t *data, size_t size, uint64_t *state)
{
    size_t start = iges_random_next(state) % size;
    while (start < size && (start == 0 || data[start - 1] != ',' || !is_in_number(data[start])))
        start++;
    size_t end = start;
    while (end < size && is_in_number(data[end]))
        end++;
    return (field){start, end - start};
}

size_t LLVMFuzzerCustomMutator(uint8_t *data, size_t size, size_t max_size, unsigned seed)
{
    static const char *const values[] = {
        "0",      "1",     "2",      "3",      "5",      "7",          "9",
        "11",     "-1",    "-3",     "0.",     "1.",     "-1.",        "0.5",
        "90.",    "1E-7",  "1E-17",  "1E7",    "1E17",   "1E77",       "1E150",
        "1E-150", "1E300", "-1E308", "1E-300", "1E-320", "2147483647", "100000"};
    uint64_t state = seed, choice = iges_random_next(&state);
    if (choice % 3 == 0 || size == 0)
        return LLVMFuzzerMutate(data, size, max_size);

    field old = pick_field(data, size, &state), other = pick_field(data, size, &state);
    const char *value = values[iges_random_next(&state) % (sizeof values / sizeof *values)];
    char text[32];
    bool copied = choice % 3 == 1 && other.length < sizeof text;
    size_t length = copied ? other.length : strlen(value);
    memcpy(text, copied ? (const char *)data + other.start : value, length);
    if (old.length == 0 || size - old.length + length > max_size)
        return LLVMFuzzerMutate(data, size, max_size);

    size_t old_end = old.start + old.length;
    memmove(data + old.start + length, data + old_end, size - old_end);
    memcpy(data + old.start, text, length);
    return size - old.length + length;
}
