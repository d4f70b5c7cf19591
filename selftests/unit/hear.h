/* SPDX-License-Identifier: GPL-2.0 */
/* Catch what is reported on standard error. */
#ifndef LIFEBANK_TEST_HEAR_H
#define LIFEBANK_TEST_HEAR_H

#include <stdio.h>
#include <string.h>
#include <unistd.h>

#include "test.h"

static FILE *messages;
static int real_stderr;

static void hear(void)
{
	messages = tmpfile();
	real_stderr = dup(STDERR_FILENO);
	dup2(fileno(messages), STDERR_FILENO);
}

static void assert_heard(const char *part)
{
	char heard[1024] = "";

	dup2(real_stderr, STDERR_FILENO);
	close(real_stderr);
	assert_true(pread(fileno(messages), heard, sizeof(heard) - 1, 0) >= 0);
	fclose(messages);
	if (!strstr(heard, part))
		fail_msg("no '%s' in: %s", part, heard);
}

#endif
