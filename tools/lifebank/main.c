// SPDX-License-Identifier: GPL-2.0
#include <errno.h>
#include <stdio.h>
#include <string.h>

#include "command.h"
#include "lib/output.h"

int main(int argc, char **argv)
{
	int status = command_dispatch(argc, argv);

	if (fflush(stdout) || ferror(stdout)) {
		report("cannot write the output: %s", strerror(errno));
		return EXIT_FAILURE;
	}
	return status;
}
