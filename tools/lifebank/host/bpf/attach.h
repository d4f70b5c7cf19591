/* SPDX-License-Identifier: GPL-2.0 */
#ifndef LIFEBANK_BPF_ATTACH_H
#define LIFEBANK_BPF_ATTACH_H

#include <lifebank/types.h>

#define DEFAULT_MAX_CGROUPS 16384

/*
 * These return 0, or -1 once they have reported the cause. What is attached
 * already stays as it is, and a failure pins nothing new.
 */

/* The cores map, and with a @max_cgroups the charging of cgroups too. */
int bpf_attach(u32 max_cgroups);
int bpf_detach_all(void);

/* Pass on what libbpf and the verifier have to say. */
void bpf_be_verbose(void);

#endif
