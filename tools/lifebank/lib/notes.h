/* SPDX-License-Identifier: GPL-2.0 */
#ifndef LIFEBANK_NOTES_H
#define LIFEBANK_NOTES_H

#define NOTES_MAX 40

/* What a reader assumed or left out, for the user to see. Starts zeroed. */
struct notes {
	char *line[NOTES_MAX];
	int count;
};

/* A note that is already there is not added again, so a file can be read twice. */
void note(struct notes *notes, const char *format, ...) __attribute__((format(printf, 2, 3)));

/* Add those of @from, each after "@name: " unless that is NULL. */
void notes_copy(struct notes *to, const struct notes *from, const char *name);

/* Each note on standard error, after @name. */
void notes_report(const struct notes *notes, const char *name);
void notes_free(struct notes *notes);

#endif
