/* SPDX-License-Identifier: GPL-2.0 */
/* Each NAME_fuzz.c is a libFuzzer target, with its first inputs in seeds/NAME. */
#ifndef LIFEBANK_FUZZ_H
#define LIFEBANK_FUZZ_H

#include <stdint.h>
#include <stdlib.h>

/* What must hold for any input. A trap shows its line in the sanitizer's trace. */
#define require(condition) ((condition) ? (void)0 : __builtin_trap())

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

#endif
