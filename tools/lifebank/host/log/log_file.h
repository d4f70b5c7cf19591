/* SPDX-License-Identifier: GPL-2.0 */
/* A CSV file that only grows, by whole samples, under one writer at a time. */
#ifndef LIFEBANK_LOG_FILE_H
#define LIFEBANK_LOG_FILE_H

#include <stdbool.h>
#include <stddef.h>

/**
 * struct log_file - open for appending
 * @name: for messages
 * @fd: locked, if @regular
 * @regular: it is no pipe or terminal
 * @last_time_s: that of the last row that it had, or 0
 */
struct log_file {
	const char *name;
	int fd;
	bool regular;
	double last_time_s;
};

/*
 * These return 0, or -1 once they have reported the cause. A file that does not
 * start with @header is left as it was; "-" is standard output.
 */
int log_file_open(struct log_file *file, const char *path, const char *header);
int log_file_append(struct log_file *file, const char *rows, size_t size);
int log_file_close(struct log_file *file);

#endif
