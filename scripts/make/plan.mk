# SPDX-License-Identifier: GPL-2.0

.PHONY: install-plan-examples

install-tools: install-plan-examples

install-plan-examples:
	install -D -m 644 -t $(DESTDIR)$(PREFIX)/share/lifebank/examples examples/plan/*.ini
