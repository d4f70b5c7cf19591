/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The process that works the boost switch. It waits for no disk and no sensor,
 * and it and the daemon watch each other: whichever outlives the other sees that
 * the switch is put back.
 */
#ifndef LIFEBANK_DAEMON_SWITCHER_H
#define LIFEBANK_DAEMON_SWITCHER_H

#include <sys/types.h>

/**
 * struct switcher - starts zeroed
 * @pid: the process, or 0
 * @lifeline: a pipe to it, whose closing tells it to finish
 */
struct switcher {
	pid_t pid;
	int lifeline;
};

/* Start the process unless it is alive. Unprompted, it looks at the switches every @tick_ms. */
void switcher_tick(struct switcher *switcher, int tick_ms);

/* Returns 0 once the switches are back, or -1 once it has reported. */
int switcher_stop(struct switcher *switcher);

#endif
