/* SPDX-License-Identifier: GPL-2.0 */
/* The module's tracepoint, as both BPF programs read it. */
#ifndef LIFEBANK_SAMPLE_BPF_H
#define LIFEBANK_SAMPLE_BPF_H

#include <linux/bpf.h>

#include <bpf/bpf_helpers.h>
#include <bpf/bpf_tracing.h>

#include <lifebank/bpf.h>

/*
 * A raw tracepoint, since a module built against Debian's 6.1 headers has no
 * BTF. It fires for each CPU in turn under one lock, so never twice at once.
 */
#define SAMPLE_SECTION "raw_tp/lifebank_sample"

#endif
