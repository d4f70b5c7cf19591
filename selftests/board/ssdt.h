/* SPDX-License-Identifier: GPL-2.0 */
#ifndef BOARD_SSDT_H
#define BOARD_SSDT_H

/* Print the source of the board's ACPI table on standard output. */
void print_ssdt(unsigned int cpus, unsigned int zones);

#endif
