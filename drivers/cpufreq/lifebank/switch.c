// SPDX-License-Identifier: GPL-2.0
/*
 * A module cannot move the boost switch, so it tells the daemon where the
 * switch should stand. The daemon says when it holds one on that it found off.
 * Until it has put that back, the cap stands in for it.
 */
#include "lifebank.h"

#include <linux/wait.h>

/* The daemon needs milliseconds, unless it is dead. */
#define LB_RELEASE_WAIT_MS 5000

static DECLARE_WAIT_QUEUE_HEAD(lb_released);
static struct kernfs_node *lb_changes_file;
static unsigned long lb_changes;
static unsigned int lb_held_cores;
static bool lb_leaving;

static enum lb_want lb_want(const struct lb_core *core)
{
	struct lb_domain *domain = lb_core_domain(core);

	if (lb_leaving || !core->enforced || lb_config.settings.boost != LB_BOOST_BANK ||
	    !domain || domain->boost.kind == LB_NO_BOOST)
		return LB_WANT_KEEP;
	/* Turbo above an unknown base is just more steps, and the cap chooses among them. */
	return core->member.boost ? core->member.boost->wanted : LB_WANT_ON;
}

void lb_switches_publish(void)
{
	struct lb_core *core;
	bool changed = false;

	lb_for_each_core(core) {
		enum lb_want want = lb_want(core);

		changed |= want != core->boost_wanted;
		core->boost_wanted = want;
	}
	if (!changed)
		return;
	WRITE_ONCE(lb_changes, lb_changes + 1);
	if (lb_changes_file)
		sysfs_notify_dirent(lb_changes_file);
}

int lb_switch_hold(struct lb_core *core, bool held)
{
	if (held == core->boost_held)
		return 0;
	if (held && lb_leaving)
		return -EBUSY;
	core->boost_held = held;
	WRITE_ONCE(lb_held_cores, lb_held_cores + (held ? 1 : -1));
	if (!lb_held_cores)
		wake_up(&lb_released);
	return 0;
}

static ssize_t boost_changes_show(struct kobject *kobj, struct kobj_attribute *attr, char *buf)
{
	return sysfs_emit(buf, "%lu\n", READ_ONCE(lb_changes));
}

static struct kobj_attribute lb_changes_attr = __ATTR_RO(boost_changes);

int lb_switches_init(void)
{
	int error = sysfs_create_file(lb_root, &lb_changes_attr.attr);

	if (error)
		return error;
	mutex_lock(&lb_lock);
	lb_changes_file = sysfs_get_dirent(lb_root->sd, lb_changes_attr.attr.name);
	mutex_unlock(&lb_lock);
	return 0;
}

/* The caps are about to lift, and boost would then run unpaid. */
void lb_switches_exit(void)
{
	mutex_lock(&lb_lock);
	lb_leaving = true;
	lb_switches_publish();
	sysfs_put(lb_changes_file);
	lb_changes_file = NULL;
	mutex_unlock(&lb_lock);

	if (!wait_event_timeout(lb_released, !READ_ONCE(lb_held_cores),
				msecs_to_jiffies(LB_RELEASE_WAIT_MS)))
		pr_warn("the daemon has not put the boost switch back, and it may still be on\n");
	sysfs_remove_file(lb_root, &lb_changes_attr.attr);
}
