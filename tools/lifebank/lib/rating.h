/* SPDX-License-Identifier: GPL-2.0 */
/* A vendor's rating from its file, as Documentation/models.rst describes that. */
#ifndef LIFEBANK_LIB_RATING_H
#define LIFEBANK_LIB_RATING_H

#include <lifebank/rating.h>

#include "lib/ini.h"

#define RATING_WORDS 256

/**
 * struct rating - a file that is free of mistakes; there is nothing in it to free
 * @table: the hours and the limits
 * @part: what is rated; may be ""
 * @source: who says so
 * @compatible: device-tree strings, with blanks between them; may be ""
 * @note: what else the vendor says, as a phrase; may be ""
 * @qual_temp_mc: the qualification temperature that suits the table
 * @design_life_days: the top step's life there
 */
struct rating {
	struct lb_rating table;
	char part[RATING_WORDS], source[RATING_WORDS], compatible[RATING_WORDS];
	char note[RATING_WORDS];
	s32 qual_temp_mc, design_life_days;
};

/*
 * A built-in rating by name, or else a file. These return 0, or -1 with @rating
 * as it was once each mistake has been reported.
 */
int rating_load(struct rating *rating, const char *name);
int rating_read(struct rating *rating, struct ini *ini);

/* Built-in rating number @index. Returns false past the last. */
bool rating_builtin(struct rating *rating, size_t index);

/* Whether it is for a chip with this string in its device tree's compatible. */
bool rating_fits(const struct rating *rating, const char *compatible);

/*
 * Make it the model, and take its design life and qualification temperature,
 * which the caller may then override. @settings points into @rating from now on.
 */
void rating_apply(const struct rating *rating, struct lb_settings *settings);

/* What the module's file takes and gives, and lb_rating_parse() reads; "none" for NULL. Free it. */
char *rating_sysfs_text(const struct lb_rating *table);

#endif
