#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# Build the host's tests as the first of them, so that the guests need not wait for it.
set -euo pipefail
make -s -j"$(nproc)" -C "$(dirname "$0")/.." host-tests
echo 'ok 1 the tests and benchmarks build'
