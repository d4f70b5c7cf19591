// SPDX-License-Identifier: GPL-2.0
#include <errno.h>
#include <fcntl.h>
#include <libgen.h>
#include <limits.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "lib/atomic_file.h"
#include "lib/output.h"
#include "lib/util.h"

/* The kernel's own limit on a chain of symbolic links. */
#define MAX_LINKS 40

void atomic_file_abort(struct atomic_file *file)
{
	if (file->stream)
		fclose(file->stream);
	if (file->temp)
		unlink(file->temp);
	free(file->temp);
	free(file->path);
	*file = (struct atomic_file){};
}

static int fail(struct atomic_file *file)
{
	report("cannot write %s: %s", file->path, strerror(errno));
	atomic_file_abort(file);
	return -1;
}

/* Where the links at @path lead. Unlike realpath(), it needs no file to be there yet. */
static char *follow_links(const char *path)
{
	char *end = xstrdup(path), target[PATH_MAX];

	for (int i = 0; i < MAX_LINKS; i++) {
		ssize_t length = readlink(end, target, sizeof(target) - 1);
		char *link = end;

		if (length <= 0)
			break;
		target[length] = '\0';
		end = *target == '/' ? xstrdup(target) : xasprintf("%s/%s", dirname(link), target);
		free(link);
	}
	return end;
}

int atomic_file_open_exact(struct atomic_file *file, const char *path, mode_t mode)
{
	struct stat old;
	bool exists;
	int fd;

	*file = (struct atomic_file){ .path = xstrdup(path) };
	exists = !stat(path, &old);
	/* Do not follow by hand a link that the kernel refuses to follow. */
	if (!exists && errno != ENOENT)
		return fail(file);
	if (exists && !S_ISREG(old.st_mode)) {
		file->stream = fopen(path, "we");
		return file->stream ? 0 : fail(file);
	}

	/* Replace what a symbolic link points to, not the link. */
	free(file->path);
	file->path = follow_links(path);
	file->temp = xasprintf("%s.tmp-XXXXXX", file->path);
	fd = mkostemp(file->temp, O_CLOEXEC);
	if (fd < 0)
		return fail(file);
	file->stream = fdopen(fd, "w");
	if (!file->stream)
		close(fd);
	return file->stream && !fchmod(fd, mode) ? 0 : fail(file);
}

int atomic_file_open(struct atomic_file *file, const char *path, mode_t mode)
{
	/* The umask can be read only by setting it. Meanwhile other threads get a safe one. */
	mode_t mask = umask(022);

	umask(mask);
	return atomic_file_open_exact(file, path, mode & ~mask);
}

/* A rename survives a power cut only once its folder is synced. */
static void sync_folder_of(char *path)
{
	int fd = open(dirname(path), O_RDONLY | O_DIRECTORY | O_CLOEXEC);

	if (fd >= 0) {
		fsync(fd);
		close(fd);
	}
}

int atomic_file_commit(struct atomic_file *file)
{
	if (fflush(file->stream) || ferror(file->stream))
		return fail(file);
	if (file->temp) {
		if ((!file->transient && fsync(fileno(file->stream))) ||
		    rename(file->temp, file->path))
			return fail(file);
		if (!file->transient)
			sync_folder_of(file->temp);
		free(file->temp);
		file->temp = NULL;
	}
	atomic_file_abort(file);
	return 0;
}

bool would_overwrite(const char *output, const char *input)
{
	struct stat out, in;

	if (stat(output, &out) || (strcmp(input, "-") ? stat(input, &in) : fstat(STDIN_FILENO, &in)))
		return false;
	return S_ISREG(out.st_mode) && out.st_dev == in.st_dev && out.st_ino == in.st_ino;
}
