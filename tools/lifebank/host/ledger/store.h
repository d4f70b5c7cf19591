/* SPDX-License-Identifier: GPL-2.0 */
/* Ledgers on disk. */
#ifndef LIFEBANK_LEDGER_STORE_H
#define LIFEBANK_LEDGER_STORE_H

#include "host/ledger/ledger.h"

#define DEFAULT_LEDGER	"/var/lib/lifebank/ledger"
#define PREVIOUS	"%s.prev"

/**
 * struct ledger_file - a file as it was found
 * @path: its name
 * @bytes: its contents, sound or not; NULL if they could not be read
 * @size: of @bytes
 * @err: 0, an error of ledger_parse(), or the negative errno of reading it
 * @why: a phrase for @err, to follow the name
 * @ledger: what it holds; empty unless @err is 0
 */
struct ledger_file {
	char *path;
	u8 *bytes;
	size_t size;
	int err;
	char *why;
	struct ledger ledger;
};

/* These say nothing, and return @file->err. Either way, call store_close(). */
int store_read(struct ledger_file *file, const char *path);
int store_read_previous(struct ledger_file *file, const char *path);
void store_close(struct ledger_file *file);

/* The rest report a failure, and return -1. */

/* Keep other writers of @path out until the descriptor is closed, and sweep up after dead ones. */
int store_lock(const char *path);

/* Keep @file's bytes as PATH.KIND-CHECKSUM, a name that nothing else will take. */
int store_set_aside(const struct ledger_file *file, const char *kind);

/* Replace @path with @ledger, once @previous, if it is sound, has become the previous copy. */
int store_write(const char *path, const struct ledger *ledger, const struct ledger_file *previous);

#endif
