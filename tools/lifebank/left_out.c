// SPDX-License-Identifier: GPL-2.0
/* What stands in for the parts that a build leaves out. */
#include "command.h"
#include "host/bpf/cgroup_report.h"
#include "lib/output.h"
#include "parts.h"

#define LEFT_OUT "was left out of this build, by "

#define DEFINE_LEFT_OUT(word, part)						\
	static int refuse_##word(int argc, char **argv)				\
	{									\
		report("'" #word "' " LEFT_OUT "make " #part "=0");		\
		return EXIT_FAILURE;						\
	}									\
	DEFINE_COMMAND(word, "(left out of this build)",			\
		       "Usage: lifebank " #word "\n\n"				\
		       "This command " LEFT_OUT "make " #part "=0.\n", refuse_##word)

#pragma GCC diagnostic ignored "-Wunused-parameter"

#if !WITH_STUDY
DEFINE_LEFT_OUT(paper, STUDY)
DEFINE_LEFT_OUT(plan, STUDY)
DEFINE_LEFT_OUT(replay, STUDY)
DEFINE_LEFT_OUT(sim, STUDY)
#endif

#if !WITH_TOP
DEFINE_LEFT_OUT(top, TOP)
#endif

#if !WITH_BPF
DEFINE_LEFT_OUT(bpf, BPF)

int cgroup_report(bool json)
{
	report("'--by cgroup' " LEFT_OUT "make BPF=0");
	return EXIT_FAILURE;
}
#endif
