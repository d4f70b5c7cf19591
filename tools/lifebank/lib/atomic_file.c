// SPDX-License-Identifier: GPL-2.0
#include <errno.h>
#include <fcntl.h>
#include <libgen.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "lib/atomic_file.h"
#include "lib/output.h"
#include "lib/util.h"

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

int atomic_file_open(struct atomic_file *file, const char *path, mode_t mode)
{
	mode_t mask = umask(0);
	struct stat old;
	int fd;

	umask(mask);
	/* Replace what a symbolic link points to, not the link. */
	*file = (struct atomic_file){ .path = realpath(path, NULL) ?: xstrdup(path) };
	if (!stat(path, &old) && !S_ISREG(old.st_mode)) {
		file->stream = fopen(path, "we");
		return file->stream ? 0 : fail(file);
	}

	file->temp = xasprintf("%s.tmp-XXXXXX", file->path);
	fd = mkostemp(file->temp, O_CLOEXEC);
	if (fd < 0)
		return fail(file);
	file->stream = fdopen(fd, "w");
	if (!file->stream)
		close(fd);
	return file->stream && !fchmod(fd, mode & ~mask) ? 0 : fail(file);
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
		if (fsync(fileno(file->stream)) || rename(file->temp, file->path))
			return fail(file);
		sync_folder_of(file->temp);
		free(file->temp);
		file->temp = NULL;
	}
	atomic_file_abort(file);
	return 0;
}
