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

#include "bpf/pins.h"
#include "lib/output.h"
#include "lib/util.h"

#define BPFFS		"/sys/fs/bpf"
#define FOLDER		BPFFS "/lifebank"
#define LINK_SUFFIX	"_link"
#define RELEASE_WAIT_S	10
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

/* The id of the program behind a pinned link, or 0. */
static __u32 linked_program(const char *path)
{
	struct bpf_link_info info = {};
	__u32 size = sizeof(info);
	int fd = strstr(path, LINK_SUFFIX) ? bpf_obj_get(path) : -1;

	if (fd < 0)
		return 0;
	bpf_obj_get_info_by_fd(fd, &info, &size);
	close(fd);
	return info.prog_id;
}

/* The kernel frees an unpinned link later, and holds the module until then. */
static int await_release(__u32 program, const char *path)
{
	double deadline = now_s() + RELEASE_WAIT_S;
	__u32 next;

	while (!bpf_prog_get_next_id(program - 1, &next) && next == program) {
		if (now_s() > deadline)
			return report("%s is gone, but something else holds BPF program %u",
				      path, program);
		usleep(POLL_US);
	}
	return 0;
}

int pins_remove(const char *const *paths)
{
	int result = 0;

	for (; *paths; paths++) {
		__u32 program = linked_program(*paths);

		if (unlink(*paths) && errno != ENOENT)
			result = report("cannot remove %s: %s", *paths, strerror(errno));
		else if (program && await_release(program, *paths))
			result = -1;
	}
	rmdir(FOLDER);
	return result;
}
