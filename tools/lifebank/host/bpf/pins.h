/* SPDX-License-Identifier: GPL-2.0 */
#ifndef LIFEBANK_BPF_PINS_H
#define LIFEBANK_BPF_PINS_H

#include <stdbool.h>

/*
 * A set of pins is a list of paths that ends with NULL. It stands whole or not
 * at all, and the names of its links end in "_link". Functions that return an
 * int give -1 once they have reported the cause.
 */

/*
 * Take the lock that changes to the pins need; closing the result drops it.
 * Mounts the BPF file system where nothing has.
 */
int pins_lock(void);

/* False where it is certain that nothing is pinned. */
bool pins_may_exist(void);

bool pins_complete(const char *const *paths);

/* Pin each of @fds at its path, or leave none of @paths. */
int pins_create(const char *const *paths, const int *fds);

/* Remove those that exist, and wait until the kernel has let go of their links. */
int pins_remove(const char *const *paths);

#endif
