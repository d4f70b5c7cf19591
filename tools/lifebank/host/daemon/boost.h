/* SPDX-License-Identifier: GPL-2.0 */
/* Moving the boost switches as the module wants, and putting them back as they were found. */
#ifndef LIFEBANK_DAEMON_BOOST_H
#define LIFEBANK_DAEMON_BOOST_H

#include <stdbool.h>

struct boost;

/*
 * Wait until no other process has the switches, and take over what the last one
 * left moved. Returns NULL once it has reported.
 */
struct boost *boost_open(void);

/* Bring each switch to where the module wants it. A failure is reported and tried again. */
void boost_follow(struct boost *boost);

/* Put every switch back. Returns 0, or -1 once it has reported. */
int boost_close(struct boost *boost);

/* Whether a switch is not as it was found, by the note that is kept of that. */
bool boost_moved(void);

/* Put back what a process that died has left moved. Returns 0, or -1 once it has reported. */
int boost_recover(void);

#endif
