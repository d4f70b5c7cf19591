// SPDX-License-Identifier: GPL-2.0
#include <ctype.h>
#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

#include "host/log/log_file.h"
#include "lib/output.h"
#include "lib/util.h"

/* A power cut can leave blocks of zeros after the last row. */
#define TAIL_BYTES	(1 << 20)
#define BYTE_ORDER_MARK	"\xef\xbb\xbf"

static int failed(const struct log_file *file)
{
	return report("%s: %s", file->name, strerror(errno));
}

/* A sample that does not fit is taken back whole, so that the file still reads. */
int log_file_append(struct log_file *file, const char *rows, size_t size)
{
	off_t before = file->regular ? lseek(file->fd, 0, SEEK_END) : -1;

	while (size) {
		ssize_t length = write(file->fd, rows, size);

		if (length < 0) {
			failed(file);
			if (before >= 0 && ftruncate(file->fd, before))
				failed(file);
			return -1;
		}
		rows += length;
		size -= length;
	}
	return 0;
}

/* An editor may have added a mark, or changed the line ends. */
static bool starts_with(const char *text, const char *header)
{
	size_t length = strcspn(header, "\n");

	if (!strncmp(text, BYTE_ORDER_MARK, strlen(BYTE_ORDER_MARK)))
		text += strlen(BYTE_ORDER_MARK);
	return !strncmp(text, header, length) && text[length + (text[length] == '\r')] == '\n';
}

/* A last row without its line end may have lost digits too, unless its last cell is empty. */
static int mend_tail(struct log_file *file, const char *tail, size_t length, off_t size)
{
	const char *end = memrchr(tail, '\n', length);
	size_t loose = end ? (size_t)(tail + length - end - 1) : 0;

	if (!end)
		return report("%s: its last line is too long for a row of ours", file->name);
	for (const char *at = end; at > tail && !file->last_time_s; at--) {
		if (at[-1] == '\n' && isdigit((unsigned char)*at))
			file->last_time_s = strtod(at, NULL);
	}
	if (!loose)
		return 0;
	if (end[1] == '#' || (loose > 4 && !strcmp(tail + length - 4, ",,,,")))
		return log_file_append(file, "\n", 1);
	report("%s: its last row was cut short, and is dropped", file->name);
	return ftruncate(file->fd, size - (off_t)loose) ? failed(file) : 0;
}

static int resume(struct log_file *file, const char *header, off_t size)
{
	char *text = xcalloc(TAIL_BYTES + 1, 1);
	ssize_t length = pread(file->fd, text, TAIL_BYTES, 0);
	int err;

	if (length >= 0 && !starts_with(text, header)) {
		err = report("%s is left alone, since its first line is not %.*s; name a new file",
			     file->name, (int)strcspn(header, "\n"), header);
	} else {
		if (size > TAIL_BYTES)
			length = pread(file->fd, text, TAIL_BYTES, size - TAIL_BYTES);
		err = length < 0 ? failed(file) : mend_tail(file, text, length, size);
	}
	free(text);
	return err;
}

static int prepare(struct log_file *file, const char *header)
{
	struct stat status;

	if (file->regular && flock(file->fd, LOCK_EX | LOCK_NB) && errno == EWOULDBLOCK)
		return report("%s: another 'lifebank log' is writing it", file->name);
	if (fstat(file->fd, &status))
		return failed(file);
	if (file->regular && status.st_size)
		return resume(file, header, status.st_size);
	return log_file_append(file, header, strlen(header));
}

int log_file_open(struct log_file *file, const char *path, const char *header)
{
	struct stat status;

	*file = (struct log_file){ .name = path };
	if (!strcmp(path, "-")) {
		file->name = "standard output";
		file->fd = dup(STDOUT_FILENO);
	} else {
		file->regular = stat(path, &status) || S_ISREG(status.st_mode);
		file->fd = open(path, (file->regular ? O_RDWR | O_CREAT : O_WRONLY) | O_APPEND |
				O_CLOEXEC, 0666);
	}
	if (file->fd < 0)
		return failed(file);
	if (!prepare(file, header))
		return 0;
	close(file->fd);
	return -1;
}

int log_file_close(struct log_file *file)
{
	int err = file->regular && fsync(file->fd) && errno != EINVAL ? failed(file) : 0;

	return close(file->fd) && !err ? failed(file) : err;
}
