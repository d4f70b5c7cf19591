# SPDX-License-Identifier: GPL-2.0
#
# What is installed beside the command, and the Debian packages.

DATADIR		?= $(PREFIX)/share
DOCDIR		?= $(DATADIR)/doc/lifebank
UNITDIR		?= $(PREFIX)/lib/systemd/system
DKMS		?= dkms
DKMS_SOURCE	?= /usr/src/lifebank-$(VERSION)
SLOW_CHECKS	+= check-systemd check-fleet check-smallest
CONFIG		= $(DESTDIR)/etc/lifebank.conf

# What another BPF program needs, and all that those include.
PUBLIC_HEADERS	:= $(addprefix include/lifebank/,bpf.h bpf_cgroup.h)

FILL		= sed 's|@BINDIR@|$(PREFIX)/bin|; s|@DOCDIR@|$(DOCDIR)|; s|@VERSION@|$(VERSION)|'

# $(call install_in,FOLDER,FILES)
install_in	= install -D -m 644 -t $(DESTDIR)$(1) $(2)

.PHONY: install-data install-config deb dkms-install check-systemd check-fleet check-smallest

install-tools: install-data install-config

install-data: $(BUILD)/lifebank
	set -e; manual=$$(scripts/manpage.sh $< < Documentation/lifebank.1.in); \
		printf '%s\n' "$$manual" | $(FILL) | \
		install -D -m 644 /dev/stdin $(DESTDIR)$(DATADIR)/man/man1/lifebank.1
	$(FILL) packaging/lifebank.service.in | \
		install -D -m 644 /dev/stdin $(DESTDIR)$(UNITDIR)/lifebank.service
	install -D -m 644 packaging/completion.bash \
		$(DESTDIR)$(DATADIR)/bash-completion/completions/lifebank
	$(call install_in,$(PREFIX)/include/lifebank,$(PUBLIC_HEADERS))
	$(call install_in,$(DATADIR)/lifebank/monitoring,monitoring/alerts.yml monitoring/dashboard.json)
	$(call install_in,$(DOCDIR),Documentation/*.rst Documentation/*.png)
	$(call install_in,$(DOCDIR)/ABI,Documentation/ABI/*)
	$(call install_in,$(DOCDIR)/examples/ratings,ratings/*.ini)
	$(foreach folder,$(wildcard examples/*/),$(call install_in,$(DOCDIR)/$(folder),$(folder)*) &&) true

# An operator's own file stays, and a user who installs under $HOME needs none.
install-config:
	test -e $(CONFIG) || { test -z '$(DESTDIR)' && ! test -w /etc; } || \
		install -D -m 644 packaging/lifebank.conf $(CONFIG)

# An earlier build of this version would otherwise pass for the new one.
dkms-install: ## the module through DKMS; under DESTDIR, its source alone
	$(if $(DESTDIR),,@command -v $(firstword $(DKMS)) > /dev/null || \
		{ echo "Install dkms first, and the kernel's headers." >&2; exit 1; })
	$(if $(DESTDIR),,-@$(DKMS) remove lifebank/$(VERSION) --all > /dev/null 2>&1)
	rm -rf $(DESTDIR)$(DKMS_SOURCE)/drivers $(DESTDIR)$(DKMS_SOURCE)/include
	mkdir -p $(DESTDIR)$(DKMS_SOURCE)
	find drivers include -name '*.[ch]' ! -name '*.mod.c' ! -name probed.h | \
		tar -c --mode=u=rw,go=r dkms.conf Kbuild -T - | \
		tar -x --no-same-owner -C $(DESTDIR)$(DKMS_SOURCE)
	$(if $(DESTDIR),,$(DKMS) install lifebank/$(VERSION))

deb: ## the packages lifebank and lifebank-dkms, in build/deb
	@scripts/deps.sh tools package
	@scripts/build-deb.sh

check-fleet: tools ## the dashboard and the alerts on a week of 1,000 hosts (slow)
	@MAKEFLAGS= scripts/check.sh selftests/fleet/scale.sh

check-smallest: ## cross-install the smallest command for 32-bit Arm, and reboot a guest with it
	@scripts/deps.sh tools modules board armhf
	@MAKEFLAGS= scripts/check.sh selftests/smallest/run.sh

check-systemd: deb ## install, reboot, crash, upgrade and remove in a Debian guest (slow)
	@scripts/deps.sh board systemd
	@MAKEFLAGS= scripts/check.sh selftests/systemd/run.sh
