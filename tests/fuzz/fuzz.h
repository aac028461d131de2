/* What libFuzzer calls, and what it offers. */
#ifndef IGES_FUZZ_FUZZ_H
#define IGES_FUZZ_FUZZ_H

#include <stddef.h>
#include <stdint.h>

/* Returns 0, and aborts on a fault. */
int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

/* Both change `data` in place, and return its new size. */
size_t LLVMFuzzerCustomMutator(uint8_t *data, size_t size, size_t max_size, unsigned seed);
size_t LLVMFuzzerMutate(uint8_t *data, size_t size, size_t max_size);

#endif
