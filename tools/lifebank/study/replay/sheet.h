/* SPDX-License-Identifier: GPL-2.0 */
/* Rows of cells, for a terminal or a page. */
#ifndef LIFEBANK_REPLAY_SHEET_H
#define LIFEBANK_REPLAY_SHEET_H

#include "lib/html/page.h"

#define SHEET_COLUMNS 8

/* The header and each row end with NULL. The sheet owns the cells of the rows. */
struct sheet {
	const char *const *header;
	char *(*row)[SHEET_COLUMNS + 1];
	int rows;
};

/* A new row, all NULL. */
char **sheet_add_row(struct sheet *sheet);

/* These free the rows. */
void sheet_print(struct sheet *sheet);
void sheet_page(struct sheet *sheet, struct page *page, const char *title);

#endif
