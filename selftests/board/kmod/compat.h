/* SPDX-License-Identifier: GPL-2.0 */
#ifndef _LIFEBANK_MOCK_COMPAT_H
#define _LIFEBANK_MOCK_COMPAT_H

/* Kbuild gives the release, since 5.10's headers have it only in one packed number. */
#define LINUX_BEFORE(major, minor) (LINUX_MAJOR * 1000 + LINUX_MINOR < (major) * 1000 + (minor))

#endif
