// SPDX-License-Identifier: GPL-2.0
/* Our folder in the BPF file system. Pins that others put there are left alone. */
#include <errno.h>
#include <fcntl.h>
#include <linux/magic.h>
#include <string.h>
#include <sys/file.h>
#include <sys/mount.h>
#include <sys/stat.h>
#include <sys/vfs.h>
#include <unistd.h>

#include <bpf/bpf.h>

#include "host/bpf/pins.h"
#include "lib/output.h"
#include "lib/util.h"

#define BPFFS		"/sys/fs/bpf"
#define FOLDER		BPFFS "/lifebank"
#define LINK_SUFFIX	"_link"
#define RELEASE_WAIT_S	15
#define POLL_US		2000

static int mount_bpffs(void)
{
	struct statfs fs;

	if (statfs(BPFFS, &fs))
		return report("this kernel has no BPF file system: %s: %s", BPFFS, strerror(errno));
	if ((__u32)fs.f_type == BPF_FS_MAGIC ||
	    !mount("bpf", BPFFS, "bpf", MS_NOSUID | MS_NODEV | MS_NOEXEC, "mode=0700"))
		return 0;
	return report("cannot mount the BPF file system on %s: %s", BPFFS, strerror(errno));
}

/* The lock is on the folder above, which is the same before and after a mount. */
int pins_lock(void)
{
	int fd = open(BPFFS "/..", O_RDONLY | O_DIRECTORY | O_CLOEXEC);

	if (fd < 0)
		return report("cannot open %s: %s", BPFFS, strerror(errno));
	if (flock(fd, LOCK_EX))
		report("cannot lock %s: %s", BPFFS, strerror(errno));
	else if (!mount_bpffs())
		return fd;
	close(fd);
	return -1;
}

bool pins_may_exist(void)
{
	return !access(FOLDER, F_OK) || errno != ENOENT;
}

bool pins_complete(const char *const *paths)
{
	for (; *paths; paths++)
		if (access(*paths, F_OK))
			return false;
	return true;
}

int pins_create(const char *const *paths, const int *fds)
{
	if (mkdir(FOLDER, 0700) && errno != EEXIST)
		return report("cannot create %s: %s", FOLDER, strerror(errno));
	for (int i = 0; paths[i]; i++) {
		if (bpf_obj_pin(fds[i], paths[i])) {
			report("cannot pin %s: %s", paths[i], strerror(errno));
			while (i--)
				unlink(paths[i]);
			rmdir(FOLDER);
			return -1;
		}
	}
	return 0;
}

static int await_release(__u32 link_id, const char *path)
{
	double deadline = now_s() + RELEASE_WAIT_S;
	__u32 next;

	while (!bpf_link_get_next_id(link_id - 1, &next) && next == link_id) {
		if (now_s() > deadline)
			return report("%s is gone, but something else holds BPF link %u", path,
				      link_id);
		usleep(POLL_US);
	}
	return 0;
}

/*
 * A link holds the module, and an unpinned one is freed in the background. If
 * our descriptor is its last reference, closing that frees it at once.
 */
static int remove_pin(const char *path)
{
	int fd = strstr(path, LINK_SUFFIX) ? bpf_obj_get(path) : -1;
	struct bpf_link_info link = {};
	__u32 size = sizeof(link);
	int err = 0;

	if (unlink(path) && errno != ENOENT)
		err = report("cannot remove %s: %s", path, strerror(errno));
	if (fd < 0)
		return err;
	bpf_obj_get_info_by_fd(fd, &link, &size);
	close(fd);
	return err ?: await_release(link.id, path);
}

int pins_remove(const char *const *paths)
{
	int err = 0;

	for (; *paths; paths++)
		err = remove_pin(*paths) ?: err;
	rmdir(FOLDER);
	return err;
}
