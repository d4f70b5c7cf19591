/* SPDX-License-Identifier: GPL-2.0 */
/* Being a service: one at a time, and known to systemd. */
#ifndef LIFEBANK_DAEMON_SERVICE_H
#define LIFEBANK_DAEMON_SERVICE_H

#include <sys/types.h>

/* Become the machine's one daemon until exit. Returns 0, or -1 once it has reported. */
int service_claim(void);

/* Wait for the lock called @name. Returns its descriptor, or -1 once it has reported. */
int service_wait_for(const char *name);

/* 1 if a daemon runs, 0 if none does, or -1 if this user cannot tell. */
int service_running(void);

/* That of the daemon that runs, or 0. */
pid_t service_pid(void);

/* Send @state as sd_notify(3) does, if a service manager listens. */
void service_notify(const char *state);

#endif
