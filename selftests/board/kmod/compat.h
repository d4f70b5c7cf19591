/* SPDX-License-Identifier: GPL-2.0 */
#ifndef _LIFEBANK_MOCK_COMPAT_H
#define _LIFEBANK_MOCK_COMPAT_H

#include <linux/version.h>

#define LINUX_BEFORE(major, minor) \
	(LINUX_VERSION_MAJOR * 1000 + LINUX_VERSION_PATCHLEVEL < (major) * 1000 + (minor))

#endif
