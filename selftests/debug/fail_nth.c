// SPDX-License-Identifier: GPL-2.0
/*
 * Make one system call with its Nth allocation failing, and print "accepted" or
 * "refused", or "unreached" if it made fewer. A shell cannot do this, since it
 * allocates on the way to the call.
 */
#include <err.h>
#include <fcntl.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/syscall.h>
#include <unistd.h>

static const char usage[] =
	"usage: fail_nth TASK N MODULE      load it\n"
	"       fail_nth TASK N FILE TEXT   write to it\n"
	"TASK is self, or the number of a kernel thread that works for the call";

static int must_open(const char *path, int flags)
{
	int fd = open(path, flags);

	if (fd < 0)
		err(1, "%s", path);
	return fd;
}

static void arm(int counter, const char *nth)
{
	if (write(counter, nth, strlen(nth)) < 0)
		err(1, "fail-nth");
}

/* The kernel counts down, and fails the allocation that takes it to 0. */
static bool disarm(int counter)
{
	char left[16] = "";

	if (pread(counter, left, sizeof(left) - 1, 0) <= 0)
		err(1, "fail-nth");
	arm(counter, "0");
	return left[0] == '0';
}

int main(int argc, char **argv)
{
	bool accepted, load = argc == 4;
	int counter, file;
	char path[64];

	if (argc != 4 && argc != 5)
		errx(2, "%s", usage);
	snprintf(path, sizeof(path), "/proc/%s/fail-nth", argv[1]);
	counter = must_open(path, O_RDWR);
	file = must_open(argv[3], load ? O_RDONLY : O_WRONLY);

	arm(counter, argv[2]);
	if (load)
		accepted = !syscall(SYS_finit_module, file, "", 0);
	else
		accepted = write(file, argv[4], strlen(argv[4])) >= 0;

	if (disarm(counter))
		puts(accepted ? "accepted" : "refused");
	else if (accepted)
		puts("unreached");
	else
		errx(1, "%s: refused, though no allocation failed", argv[3]);
	return 0;
}
