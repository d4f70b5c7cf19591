// SPDX-License-Identifier: GPL-2.0
#include <fcntl.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/socket.h>
#include <sys/un.h>
#include <unistd.h>

#include "host/daemon/service.h"
#include "host/machine_files.h"
#include "lib/output.h"
#include "lib/util.h"

/* For root alone, since any reader could hold a lock and keep the daemon from starting. */
static int open_lock(const char *name, int flags)
{
	char *path = machine_path(RUN_DIR "/%s.lock", name);
	int fd;

	if (flags & O_CREAT)
		make_folders_above(path);
	fd = open(path, flags | O_CLOEXEC, 0600);
	if (fd < 0)
		fd = -errno;
	free(path);
	return fd;
}

static int take_lock(const char *name, int command)
{
	struct flock lock = { .l_type = F_WRLCK };
	int fd = open_lock(name, O_RDWR | O_CREAT);

	if (fd < 0)
		return report("cannot write in " RUN_DIR ": %s; the daemon needs root",
			      strerror(-fd));
	if (!fcntl(fd, command, &lock))
		return fd;
	close(fd);
	return report("another daemon is running");
}

int service_claim(void)
{
	int fd = take_lock("daemon", F_OFD_SETLK);

	if (fd >= 0 && !ftruncate(fd, 0))
		dprintf(fd, "%d\n", getpid());
	return fd < 0 ? -1 : 0;
}

int service_wait_for(const char *name)
{
	return take_lock(name, F_OFD_SETLKW);
}

int service_running(void)
{
	struct flock lock = { .l_type = F_WRLCK };
	int fd = open_lock("daemon", O_RDONLY), err;

	if (fd < 0)
		return fd == -ENOENT ? 0 : -1;
	err = fcntl(fd, F_OFD_GETLK, &lock);
	close(fd);
	return err ?: lock.l_type != F_UNLCK;
}

pid_t service_pid(void)
{
	double pid = machine_number(RUN_DIR "/daemon.lock");

	return service_running() > 0 && pid > 0 && pid < INT_MAX ? pid : 0;
}

/* One datagram is not worth linking libsystemd, and all that it needs, into the command. */
void service_notify(const char *state)
{
	struct sockaddr_un to = { .sun_family = AF_UNIX };
	const char *name = getenv("NOTIFY_SOCKET");
	size_t length = name ? strlen(name) : 0;
	int fd;

	if (!length || length >= sizeof(to.sun_path))
		return;
	memcpy(to.sun_path, name, length + 1);
	if (*name == '@')
		to.sun_path[0] = '\0';
	fd = socket(AF_UNIX, SOCK_DGRAM | SOCK_CLOEXEC, 0);
	if (fd < 0)
		return;
	sendto(fd, state, strlen(state), MSG_NOSIGNAL, (struct sockaddr *)&to,
	       offsetof(struct sockaddr_un, sun_path) + length);
	close(fd);
}
