// SPDX-License-Identifier: GPL-2.0
#include <ctype.h>
#include <fcntl.h>
#include <limits.h>
#include <math.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "host/machine_files.h"
#include "lib/util.h"

static const char *root(void)
{
	return secure_getenv("LIFEBANK_ROOT") ?: "";
}

/* A path that is too long comes out empty, and so names nothing. */
static __attribute__((format(printf, 2, 0)))
void build_path(char *path, const char *format, va_list args)
{
	int used = snprintf(path, PATH_MAX, "%s", root());

	if (used >= PATH_MAX ||
	    vsnprintf(path + used, PATH_MAX - used, format, args) >= PATH_MAX - used)
		*path = '\0';
}

#define PATH_FROM_ARGUMENTS(path, format)		\
	do {						\
		va_list args;				\
							\
		va_start(args, format);			\
		build_path(path, format, args);		\
		va_end(args);				\
	} while (0)

char *machine_path(const char *format, ...)
{
	char path[PATH_MAX];

	PATH_FROM_ARGUMENTS(path, format);
	return xstrdup(path);
}

bool machine_has(const char *format, ...)
{
	char path[PATH_MAX];

	PATH_FROM_ARGUMENTS(path, format);
	return !access(path, F_OK);
}

/* One call, since a second could see another sample. */
static ssize_t read_once(const char *path, void *bytes, size_t size)
{
	int fd = open(path, O_RDONLY | O_CLOEXEC);
	ssize_t length;

	if (fd < 0)
		return -errno;
	length = read(fd, bytes, size);
	if (length < 0)
		length = -errno;
	close(fd);
	return length;
}

static int read_text(const char *path, char *text, size_t size)
{
	ssize_t length = read_once(path, text, size - 1);
	size_t end = length < 0 ? 0 : length;

	while (end && isspace((unsigned char)text[end - 1]))
		end--;
	text[end] = '\0';
	return length < 0 ? length : 0;
}

static int write_once(const char *path, const void *bytes, size_t size)
{
	int fd = open(path, O_WRONLY | O_TRUNC | O_CLOEXEC);
	ssize_t length;
	int err;

	if (fd < 0)
		return -errno;
	length = write(fd, bytes, size);
	err = length < 0 ? -errno : (size_t)length < size ? -EIO : 0;
	close(fd);
	return err;
}

ssize_t machine_read_bytes(void *bytes, size_t size, const char *format, ...)
{
	char path[PATH_MAX];

	PATH_FROM_ARGUMENTS(path, format);
	return read_once(path, bytes, size);
}

int machine_read(char *text, size_t size, const char *format, ...)
{
	char path[PATH_MAX];

	PATH_FROM_ARGUMENTS(path, format);
	return read_text(path, text, size);
}

int machine_read_mask(struct cpu_mask *mask, const char *format, ...)
{
	char path[PATH_MAX], text[MAX_CPUS * 5];
	int err;

	PATH_FROM_ARGUMENTS(path, format);
	*mask = (struct cpu_mask){};
	err = read_text(path, text, sizeof(text));
	return err ?: cpu_mask_parse(mask, text);
}

double machine_number(const char *format, ...)
{
	char path[PATH_MAX], text[32], *end;
	double number;

	PATH_FROM_ARGUMENTS(path, format);
	if (read_text(path, text, sizeof(text)) || text[strspn(text, "-0123456789")])
		return NAN;
	number = strtod(text, &end);
	return end == text || *end ? NAN : number;
}

int machine_write(const char *text, const char *format, ...)
{
	char *line = xasprintf("%s\n", text);
	char path[PATH_MAX];
	int err;

	PATH_FROM_ARGUMENTS(path, format);
	err = write_once(path, line, strlen(line));
	free(line);
	return err;
}

int machine_write_bytes(const void *bytes, size_t size, const char *format, ...)
{
	char path[PATH_MAX];

	PATH_FROM_ARGUMENTS(path, format);
	return write_once(path, bytes, size);
}

char *machine_link_name(const char *format, ...)
{
	char path[PATH_MAX], target[PATH_MAX];

	PATH_FROM_ARGUMENTS(path, format);
	return realpath(path, target) ? xstrdup(basename(target)) : NULL;
}

static int by_version(const void *a, const void *b)
{
	return strverscmp(*(char *const *)a, *(char *const *)b);
}

void machine_glob(glob_t *found, const char *pattern)
{
	char *rooted = machine_path("%s", pattern);
	size_t skip = strlen(root());

	*found = (glob_t){};
	if (!glob(rooted, GLOB_NOSORT, NULL, found)) {
		for (char **path = found->gl_pathv; *path; path++)
			memmove(*path, *path + skip, strlen(*path + skip) + 1);
		qsort(found->gl_pathv, found->gl_pathc, sizeof(char *), by_version);
	}
	free(rooted);
}

int machine_cpuinfo(char *value, size_t size, const char *key)
{
	char text[8192], *rest = text, *line;
	size_t length = strlen(key);

	machine_read(text, sizeof(text), "/proc/cpuinfo");
	while ((line = strsep(&rest, "\n")) && *line) {
		if (strncmp(line, key, length))
			continue;
		line += length + strspn(line + length, " \t");
		if (*line == ':') {
			snprintf(value, size, "%s", line + strspn(line, ": "));
			return 0;
		}
	}
	return -ENOENT;
}
