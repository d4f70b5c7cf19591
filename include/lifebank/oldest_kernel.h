/* SPDX-License-Identifier: GPL-2.0 */
/* The oldest Linux that the module builds for. Kbuild and DKMS read these lines too. */
#ifndef _LIFEBANK_OLDEST_KERNEL_H
#define _LIFEBANK_OLDEST_KERNEL_H

#define LB_OLDEST_KERNEL_MAJOR 5
#define LB_OLDEST_KERNEL_MINOR 10

#endif
