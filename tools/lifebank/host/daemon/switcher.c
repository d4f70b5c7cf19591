// SPDX-License-Identifier: GPL-2.0
#include <fcntl.h>
#include <poll.h>
#include <stdlib.h>
#include <string.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

#include "host/daemon/boost.h"
#include "host/daemon/switcher.h"
#include "host/machine_files.h"
#include "lib/output.h"

/* More than the daemon ever has open. */
#define MOST_FILES 256

/* Opened afresh each time, since the module can come and go. A read arms it. */
static int open_changes(void)
{
	char *path = machine_path(SETTINGS_DIR "/boost_changes"), text[32];
	int fd = open(path, O_RDONLY | O_CLOEXEC);

	free(path);
	if (fd < 0 || read(fd, text, sizeof(text)) >= 0)
		return fd;
	close(fd);
	return -1;
}

/* The signals that stop the daemon stay blocked here: only the lifeline ends this process. */
static int work(int lifeline, int tick_ms)
{
	struct pollfd events[] = { { .fd = STDIN_FILENO }, { .events = POLLPRI } };
	struct boost *boost;

	/* Escape what kills the daemon by its name or its group, and hold none of its locks. */
	prctl(PR_SET_NAME, "lifebank-boost");
	setsid();
	dup2(lifeline, STDIN_FILENO);
	for (int fd = STDERR_FILENO + 1; fd < MOST_FILES; fd++)
		close(fd);

	boost = boost_open();
	while (boost && !events[0].revents) {
		events[1].fd = open_changes();
		boost_follow(boost);
		poll(events, ARRAY_SIZE(events), tick_ms);
		if (events[1].fd >= 0)
			close(events[1].fd);
	}
	return boost && !boost_close(boost) ? EXIT_SUCCESS : EXIT_FAILURE;
}

void switcher_tick(struct switcher *switcher, int tick_ms)
{
	int ends[2];
	pid_t pid;

	if (switcher->pid && !waitpid(switcher->pid, NULL, WNOHANG))
		return;
	if (switcher->pid) {
		report("the process that works the boost switch has died; starting another");
		close(switcher->lifeline);
		*switcher = (struct switcher){};
	}
	if (pipe2(ends, O_CLOEXEC)) {
		report("cannot work the boost switch: %s", strerror(errno));
		return;
	}
	pid = fork();
	if (!pid)
		_exit(work(ends[0], tick_ms));
	if (pid < 0) {
		report("cannot work the boost switch: %s", strerror(errno));
		close(ends[1]);
	} else {
		*switcher = (struct switcher){ .pid = pid, .lifeline = ends[1] };
	}
	close(ends[0]);
}

int switcher_stop(struct switcher *switcher)
{
	int status = -1;

	if (switcher->pid) {
		close(switcher->lifeline);
		waitpid(switcher->pid, &status, 0);
		*switcher = (struct switcher){};
	}
	if (WIFEXITED(status))
		return WEXITSTATUS(status) ? -1 : 0;
	return boost_recover();
}
