// SPDX-License-Identifier: GPL-2.0
#include <dirent.h>
#include <fcntl.h>
#include <fnmatch.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

#include <lifebank/bytes.h>

#include "host/ledger/store.h"
#include "lib/atomic_file.h"
#include "lib/output.h"
#include "lib/util.h"

#define LOCK_WAIT_S 10

static int read_all(struct ledger_file *file, int fd)
{
	size_t room = 0;
	struct stat info;
	ssize_t got;

	if (!fstat(fd, &info) && info.st_size > LEDGER_MAX_BYTES)
		return -EFBIG;
	do {
		if (file->size > LEDGER_MAX_BYTES)
			return -EFBIG;
		if (file->size == room) {
			room = 2 * room + BUFSIZ;
			file->bytes = xreallocarray(file->bytes, room, 1);
		}
		got = read(fd, file->bytes + file->size, room - file->size);
		if (got < 0)
			return -errno;
		file->size += got;
	} while (got);
	return 0;
}

int store_read(struct ledger_file *file, const char *path)
{
	int fd = open(path, O_RDONLY | O_CLOEXEC);
	const char *why;

	*file = (struct ledger_file){ .err = fd < 0 ? -errno : 0 };
	file->path = xstrdup(path);
	if (fd >= 0) {
		file->err = read_all(file, fd);
		close(fd);
	}
	if (file->err) {
		free(file->bytes);
		file->bytes = NULL;
		file->why = file->err == -EFBIG ?
			    xasprintf("is not a ledger: it is over %d MiB",
				      LEDGER_MAX_BYTES >> 20) :
			    xasprintf("cannot be read: %s", strerror(-file->err));
		return file->err;
	}
	file->err = ledger_parse(&file->ledger, file->bytes, file->size, &why);
	if (file->err)
		file->why = xstrdup(why);
	return file->err;
}

int store_read_previous(struct ledger_file *file, const char *path)
{
	char *previous = xasprintf(PREVIOUS, path);

	store_read(file, previous);
	free(previous);
	return file->err;
}

void store_close(struct ledger_file *file)
{
	ledger_free(&file->ledger);
	free(file->path);
	free(file->bytes);
	free(file->why);
	*file = (struct ledger_file){};
}

/* A writer that was killed leaves its unfinished file, named by atomic_file_open(). */
static void sweep(const char *folder, const char *name)
{
	DIR *dir = opendir(folder);
	struct dirent *entry;

	if (!dir)
		return;
	while ((entry = readdir(dir))) {
		const char *rest = entry->d_name + strlen(name);

		if (!strncmp(entry->d_name, name, strlen(name)) &&
		    (!fnmatch(".tmp-??????", rest, 0) || !fnmatch(".prev.tmp-??????", rest, 0)))
			unlinkat(dirfd(dir), entry->d_name, 0);
	}
	closedir(dir);
}

/* The lock is on the folder, since each save puts a new file in the ledger's place. */
static int lock_folder(const char *folder)
{
	int fd = open(folder, O_RDONLY | O_DIRECTORY | O_CLOEXEC);
	double deadline_s = now_s() + LOCK_WAIT_S;

	if (fd < 0)
		return report("cannot write in %s: %s", folder, strerror(errno));
	while (flock(fd, LOCK_EX | LOCK_NB) && errno == EWOULDBLOCK) {
		if (now_s() > deadline_s) {
			close(fd);
			return report("another program keeps %s locked", folder);
		}
		usleep(20000);
	}
	return fd;
}

int store_lock(const char *path)
{
	const char *name = basename(path);
	char *folder = name == path ? xstrdup(".") : xasprintf("%.*s", (int)(name - path), path);
	int fd = lock_folder(folder);

	if (fd >= 0)
		sweep(folder, name);
	free(folder);
	return fd;
}

/* For root alone, like the records in it. */
static int write_file(const char *path, const u8 *bytes, size_t size)
{
	struct atomic_file file;

	if (atomic_file_open(&file, path, 0600))
		return -1;
	fwrite(bytes, 1, size, file.stream);
	return atomic_file_commit(&file);
}

int store_set_aside(const struct ledger_file *file, const char *kind)
{
	/* Any data that ends in its own CRC has the same CRC, so leave that out. */
	char *name = xasprintf("%s.%s-%08x", file->path, kind,
			       lb_crc32(file->bytes, file->size > 4 ? file->size - 4 : 0));
	int err = write_file(name, file->bytes, file->size);

	if (!err)
		report("%s is kept as %s", file->path, name);
	free(name);
	return err;
}

int store_write(const char *path, const struct ledger *ledger, const struct ledger_file *previous)
{
	char *previous_path = xasprintf(PREVIOUS, path);
	size_t size;
	u8 *bytes = ledger_encode(ledger, &size);
	int err = 0;

	/* The first release refuses format 2, so going back to it needs this. */
	if (previous && previous->ledger.version == 1)
		err = store_set_aside(previous, "format1");
	/* A copy and not a rename, so that there is a ledger at @path at every moment. */
	if (!err && previous && !previous->err)
		err = write_file(previous_path, previous->bytes, previous->size);
	err = err ?: write_file(path, bytes, size);
	free(previous_path);
	free(bytes);
	return err;
}
