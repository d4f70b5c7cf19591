# SPDX-License-Identifier: GPL-2.0

CHECKS		+= selftests/cli/replay_prometheus.sh
