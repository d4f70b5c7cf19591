// SPDX-License-Identifier: GPL-2.0
/* Whether the ledger can be read, and whether its records are this machine's. */
#include "host/doctor/ledger.h"
#include "host/ledger/live.h"
#include "host/ledger/store.h"

static const char *plural(int count)
{
	return count == 1 ? "" : "s";
}

static bool check_waiting(struct exam *exam, const char *path, const struct ledger *live)
{
	int waiting = count_records(live, core->waiting && !core->socket_offline);

	if (!waiting)
		return false;
	finding(exam, PROBLEM,
		"While some CPUs are offline, %d core%s cannot be told from others in the ledger %s. They are neither restored nor saved.",
		waiting, plural(waiting), path);
	remedy(exam, "bring every CPU online, and restart lifebank");
	remedy(exam, "or see 'lifebank adopt --list %s', and choose with --record and --cpu", path);
	return true;
}

static bool check_strays(struct exam *exam, const char *path, const struct ledger *live,
			 const struct ledger *stored)
{
	int strays = count_records(stored, core->flags & CORE_STRAY);
	int afresh = count_records(live, core_started_afresh(core));
	bool replaced = count_records(stored, core->flags & CORE_REPLACED) == strays;

	if (!strays)
		return false;
	finding(exam, replaced ? NOTE : PROBLEM,
		"The ledger %s keeps %d record%s no core%s; %d core%s started afresh.", path,
		strays, strays == 1 ? " that fits" : "s that fit",
		replaced ? ", from a processor that was replaced" : "", afresh, plural(afresh));
	if (strays == afresh)
		remedy(exam, "if it is the same processor: lifebank adopt %s", path);
	else
		remedy(exam, "if it is the same processor, choose from 'lifebank adopt --list %s'",
		       path);
	remedy(exam, "if it is another: lifebank adopt --discard %s", path);
	return true;
}

/* Returns whether it found anything wrong. */
static bool check_records(struct exam *exam, const char *path, struct ledger *stored)
{
	struct notes news = {};
	struct ledger live;
	bool wrong;
	int absent;

	/* Without the module, or root, there is nothing to hold them against. */
	if (!live_session() || live_read(&live))
		return false;
	ledger_match(&live, stored, &news);
	wrong = check_waiting(exam, path, &live);
	wrong |= check_strays(exam, path, &live, stored);
	absent = count_records(stored, !core->twin && !(core->flags & CORE_STRAY));
	if (absent && !wrong)
		finding(exam, live.complete ? NOTE : OK,
			"The ledger %s keeps %d record%s for cores that are offline or absent.",
			path, absent, plural(absent));
	notes_free(&news);
	ledger_free(&live);
	return wrong;
}

void check_ledger(struct exam *exam, const char *path)
{
	struct ledger_file file;
	int err = store_read(&file, path);

	if (!err && !check_records(exam, path, &file.ledger)) {
		finding(exam, OK, "The ledger %s is sound.", path);
	} else if (err && err != -ENOENT && err != -EACCES) {
		finding(exam, PROBLEM, "The ledger %s %s.", path, file.why);
		if (err == -EBADMSG)
			remedy(exam, "systemctl restart lifebank, which keeps it aside and uses the previous copy");
		else
			remedy(exam, "to start afresh, move it and its previous copy away");
	}
	store_close(&file);
}
