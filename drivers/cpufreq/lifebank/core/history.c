// SPDX-License-Identifier: GPL-2.0
/* Carry an account from one load of the module to the next. */
#include <lifebank/record.h>

u32 lb_record_save(const struct lb_origin *origin, const struct lb_account *account,
		   const struct lb_control *control, u8 *bytes)
{
	struct lb_record record = {
		.id		= origin->id,
		.session	= origin->session,
		.totals		= account->bank.totals,
		.debt_ns	= account->bank.debt_ns[LB_POOLED],
		.profile	= bytes + LB_RECORD_PROFILE_AT,
		.profile_size	= lb_profile_pack(control, bytes + LB_RECORD_PROFILE_AT),
	};

	return lb_record_encode(&record, bytes);
}

/* Swap the part of @total that was restored for @stored. */
static void rebase(u64 *total, u64 *restored, u64 stored)
{
	*total = lb_add(*total - *restored, stored);
	*restored = stored;
}

static void rebase_totals(struct lb_totals *totals, struct lb_totals *restored,
			  const struct lb_totals *stored)
{
	int i;

	for (i = 0; i < LB_BUDGETS; i++)
		rebase(&totals->age_ns[i], &restored->age_ns[i], stored->age_ns[i]);
	rebase(&totals->earned_ns, &restored->earned_ns, stored->earned_ns);
	rebase(&totals->counted_ns, &restored->counted_ns, stored->counted_ns);
	rebase(&totals->blind_ns, &restored->blind_ns, stored->blind_ns);
}

static bool same_history(const struct lb_totals *a, const struct lb_totals *b)
{
	return a->age_ns[LB_POOLED] == b->age_ns[LB_POOLED] && a->earned_ns == b->earned_ns &&
	       a->counted_ns == b->counted_ns && a->blind_ns == b->blind_ns;
}

int lb_record_restore(struct lb_origin *origin, struct lb_account *account,
		      struct lb_control *control, const u8 *bytes, size_t size)
{
	struct lb_bank *bank = &account->bank;
	struct lb_record record;
	int i, error;

	error = lb_record_decode(&record, bytes, size);
	if (error)
		return error;
	if (!lb_same_core(&record.id, &origin->id))
		return -EXDEV;
	if (record.session == origin->session || same_history(&record.totals, &origin->restored))
		return 0;
	if (record.totals.age_ns[LB_POOLED] < origin->restored.age_ns[LB_POOLED])
		return -ESTALE;
	error = lb_profile_unpack(control, record.profile, record.profile_size);
	if (error)
		return error;

	rebase_totals(&bank->totals, &origin->restored, &record.totals);
	for (i = 0; i < LB_BUDGETS; i++)
		bank->debt_ns[i] = lb_max(-lb_balance_ns(&bank->totals, i), 0);
	/* A core in debt may have had savings beside it. */
	if (bank->debt_ns[LB_POOLED])
		bank->debt_ns[LB_POOLED] = lb_max(bank->debt_ns[LB_POOLED], record.debt_ns);
	return 0;
}

int lb_mission_restore(struct lb_origin *origin, struct lb_mission *mission,
		       const struct lb_mission_record *record)
{
	u64 stored_ns = lb_mission_time_ns(&record->mission);

	if (!lb_same_core(&record->id, &origin->id))
		return -EXDEV;
	if (record->session == origin->session || stored_ns == origin->restored_mission_ns)
		return 0;
	if (stored_ns < origin->restored_mission_ns)
		return -ESTALE;
	lb_mission_shrink(mission, lb_mission_time_ns(mission) - origin->restored_mission_ns);
	lb_mission_merge(mission, &record->mission);
	origin->restored_mission_ns = stored_ns;
	return 0;
}
