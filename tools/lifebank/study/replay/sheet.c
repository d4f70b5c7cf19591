// SPDX-License-Identifier: GPL-2.0
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/param.h>

#include "lib/util.h"
#include "study/replay/sheet.h"

/* A longer name pushes its own row out, and not the whole table. */
#define WIDEST_CELL 40

char **sheet_add_row(struct sheet *sheet)
{
	sheet->row = xgrow(sheet->row, sheet->rows, sizeof(*sheet->row));
	return memset(sheet->row[sheet->rows++], 0, sizeof(*sheet->row));
}

static void sheet_free(struct sheet *sheet)
{
	for (int row = 0; row < sheet->rows; row++) {
		for (char **cell = sheet->row[row]; *cell; cell++)
			free(*cell);
	}
	free(sheet->row);
}

static int characters(const char *text)
{
	int count = 0;

	for (; *text; text++)
		count += (*text & 0xc0) != 0x80;
	return count;
}

static void print_row(const char *const *cell, const int *width)
{
	for (; *cell; cell++, width++)
		printf("%s%*s", *cell, cell[1] ? MAX(*width - characters(*cell), 0) + 2 : 0, "");
	putchar('\n');
}

void sheet_print(struct sheet *sheet)
{
	int width[SHEET_COLUMNS] = { 0 };

	for (int i = 0; sheet->header[i]; i++) {
		width[i] = characters(sheet->header[i]);
		for (int row = 0; row < sheet->rows; row++)
			width[i] = MAX(width[i], MIN(characters(sheet->row[row][i]), WIDEST_CELL));
	}
	print_row(sheet->header, width);
	for (int row = 0; row < sheet->rows; row++)
		print_row((const char *const *)sheet->row[row], width);
	sheet_free(sheet);
}

void sheet_page(struct sheet *sheet, struct page *page, const char *title)
{
	page_table(page, title, sheet->header);
	for (int row = 0; row < sheet->rows; row++)
		page_row(page, (const char *const *)sheet->row[row]);
	sheet_free(sheet);
}
