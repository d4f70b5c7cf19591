// SPDX-License-Identifier: GPL-2.0
/*
 * Usage: pingpong CGROUP-FOLDER CGROUP-FOLDER
 *
 * Two processes, one in each cgroup, pass a byte to and fro. Prints the
 * nanoseconds that a context switch took. Pin it to one CPU.
 */
#include <err.h>
#include <fcntl.h>
#include <stdio.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

#include "lib/util.h"

#define ROUNDS 3000

static void join(const char *cgroup)
{
	int fd = chdir(cgroup) ? -1 : open("cgroup.procs", O_WRONLY);

	if (fd < 0 || write(fd, "0", 1) != 1)
		err(1, "%s", cgroup);
	close(fd);
}

static void rally(int to, int from, int rounds)
{
	char byte = 0;

	while (rounds--)
		if (write(to, &byte, 1) != 1 || read(from, &byte, 1) != 1)
			err(1, "the pipe");
}

static long switches(int who)
{
	struct rusage usage;

	getrusage(who, &usage);
	return usage.ru_nvcsw + usage.ru_nivcsw;
}

int main(int argc, char **argv)
{
	int there[2], back[2];
	double start_s, took_s;
	char byte;

	if (argc != 3 || pipe(there) || pipe(back))
		errx(2, "usage: pingpong CGROUP-FOLDER CGROUP-FOLDER");
	if (!fork()) {
		join(argv[2]);
		close(there[1]);
		while (read(there[0], &byte, 1) == 1 && write(back[1], &byte, 1) == 1)
			;
		return 0;
	}
	close(back[1]);
	join(argv[1]);
	rally(there[1], back[0], 1);
	start_s = now_s();
	rally(there[1], back[0], ROUNDS);
	took_s = now_s() - start_s;
	close(there[1]);
	wait(NULL);
	printf("%.0f\n", took_s * 1e9 / (switches(RUSAGE_SELF) + switches(RUSAGE_CHILDREN)));
	return 0;
}
