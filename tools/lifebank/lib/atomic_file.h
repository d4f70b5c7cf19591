/* SPDX-License-Identifier: GPL-2.0 */
#ifndef LIFEBANK_ATOMIC_FILE_H
#define LIFEBANK_ATOMIC_FILE_H

#include <stdbool.h>
#include <stdio.h>
#include <sys/types.h>

/**
 * struct atomic_file - an output that appears whole or not at all
 * @stream: write here
 * @path: the file that a commit replaces
 * @temp: where the bytes wait; NULL for a pipe or a device, written directly
 * @transient: set it if the file need not survive a power cut; the commit then waits for no disk
 */
struct atomic_file {
	FILE *stream;
	char *path;
	char *temp;
	bool transient;
};

/* These return 0, or -1 once they have reported the cause. A failure leaves @path as it was. */
int atomic_file_open(struct atomic_file *file, const char *path, mode_t mode);
/* The same, with @mode as it is, whatever the umask. */
int atomic_file_open_exact(struct atomic_file *file, const char *path, mode_t mode);
int atomic_file_commit(struct atomic_file *file);
void atomic_file_abort(struct atomic_file *file);

/* Whether @output is the file that @input names, where "-" is standard input. */
bool would_overwrite(const char *output, const char *input);

#endif
