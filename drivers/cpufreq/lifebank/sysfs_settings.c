// SPDX-License-Identifier: GPL-2.0
/* /sys/devices/system/cpu/lifebank: a file for each row of the core's tables of settings. */
#include "lifebank.h"
#include "compat.h"

/**
 * struct lb_setting_file - one file
 * @attr: its name and methods
 * @mechanism: whose constant it is, or LB_GLOBAL
 * @setting: its range, and its place in the settings
 */
struct lb_setting_file {
	struct kobj_attribute attr;
	int mechanism;
	const struct lb_setting *setting;
};

/* Room for either kind of folder. */
#define LB_FOLDER_FILES (LB_GLOBAL_SETTINGS + LB_MECHANISM_SETTINGS)

struct lb_setting_folder {
	struct attribute_group group;
	struct attribute *attrs[LB_FOLDER_FILES + 1];
	struct lb_setting_file files[LB_FOLDER_FILES];
};

static struct lb_setting_folder lb_global_folder, lb_mechanism_folders[LB_MECHANISMS];
static struct kobject *lb_mechanisms_root;
struct kobject *lb_root;

static ssize_t lb_setting_show(struct kobject *kobj, struct kobj_attribute *attr, char *buf)
{
	struct lb_setting_file *file = container_of(attr, struct lb_setting_file, attr);
	s32 value;

	mutex_lock(&lb_lock);
	value = lb_setting_get(&lb_config.settings, file->mechanism, file->setting);
	mutex_unlock(&lb_lock);

	if (file->setting->words)
		return sysfs_emit(buf, "%s\n", file->setting->words[value]);
	return sysfs_emit(buf, "%d\n", value);
}

static int lb_apply_settings(const struct lb_settings *settings)
{
	if (lb_settings_conflict(settings))
		return -EINVAL;

	lb_sample_now();
	lb_config_build(&lb_config, settings);
	lb_caps_apply();
	lb_sample_soon();
	return 0;
}

static int lb_change_setting(const struct lb_setting_file *file, s64 value)
{
	struct lb_settings settings = lb_config.settings;

	return lb_setting_set(&settings, file->mechanism, file->setting, value) ?:
	       lb_apply_settings(&settings);
}

static ssize_t lb_setting_store(struct kobject *kobj, struct kobj_attribute *attr,
				const char *buf, size_t count)
{
	struct lb_setting_file *file = container_of(attr, struct lb_setting_file, attr);
	s64 value;
	int error;

	/* Text with a NUL in it would be cut short there, and taken for good. */
	if (strlen(buf) != count)
		return -EINVAL;
	if (file->setting->words) {
		value = __sysfs_match_string(file->setting->words, -1, buf);
		error = value < 0 ? -EINVAL : 0;
	} else {
		error = kstrtos64(buf, 10, &value);
	}
	if (error)
		return error;

	mutex_lock(&lb_lock);
	error = lb_change_setting(file, value);
	mutex_unlock(&lb_lock);
	return error ?: count;
}

/* The rating in force, as it was written. */
static char lb_rating_text[LB_RATING_TEXT];

static ssize_t rating_show(struct kobject *kobj, struct kobj_attribute *attr, char *buf)
{
	ssize_t length;

	mutex_lock(&lb_lock);
	length = sysfs_emit(buf, "%s\n", lb_config.settings.rating ? lb_rating_text : "none");
	mutex_unlock(&lb_lock);
	return length;
}

static int lb_change_rating(const char *text)
{
	struct lb_settings settings = lb_config.settings;
	static struct lb_rating rating;
	int error;

	if (sysfs_streq(text, "none")) {
		settings.rating = NULL;
		return lb_apply_settings(&settings);
	}
	if (lb_rating_parse(&rating, text))
		return -EINVAL;
	/* Under datasheet already, the constants that were set for it stay. */
	if (settings.model != LB_MODEL_DATASHEET)
		lb_settings_load_model(&settings, LB_MODEL_DATASHEET);
	settings.rating = &rating;
	error = lb_apply_settings(&settings);
	if (!error) {
		strscpy(lb_rating_text, text, sizeof(lb_rating_text));
		strim(lb_rating_text);
	}
	return error;
}

static ssize_t rating_store(struct kobject *kobj, struct kobj_attribute *attr, const char *buf,
			    size_t count)
{
	int error;

	/* sysfs cuts a write at a page, and what was cut could still be a sound table. */
	if (strlen(buf) != count || count >= LB_RATING_TEXT - 1)
		return -EINVAL;
	mutex_lock(&lb_lock);
	error = lb_change_rating(buf);
	mutex_unlock(&lb_lock);
	return error ?: count;
}

static struct kobj_attribute lb_rating_file = __ATTR_RW(rating);

static int lb_add_folder(struct kobject *parent, struct lb_setting_folder *folder, int mechanism,
			 const struct lb_setting *settings, int count)
{
	int i;

	for (i = 0; i < count; i++) {
		struct lb_setting_file *file = &folder->files[i];

		*file = (struct lb_setting_file){
			.attr.attr.name	= settings[i].name,
			.attr.attr.mode	= 0644,
			.attr.show	= lb_setting_show,
			.attr.store	= lb_setting_store,
			.mechanism	= mechanism,
			.setting	= &settings[i],
		};
		sysfs_attr_init(&file->attr.attr);
		folder->attrs[i] = &file->attr.attr;
	}
	folder->group.name = mechanism == LB_GLOBAL ? NULL : lb_mechanism_names[mechanism];
	folder->group.attrs = folder->attrs;
	return sysfs_create_group(parent, &folder->group);
}

static int lb_add_folders(void)
{
	int i, error = 0;

	lb_mechanisms_root = kobject_create_and_add("mechanisms", lb_root);
	if (!lb_mechanisms_root)
		return -ENOMEM;
	for (i = 0; i < LB_MECHANISMS && !error; i++)
		error = lb_add_folder(lb_mechanisms_root, &lb_mechanism_folders[i], i,
				      lb_mechanism_settings, LB_MECHANISM_SETTINGS);
	return error ?: lb_add_folder(lb_root, &lb_global_folder, LB_GLOBAL,
				      lb_global_settings, LB_GLOBAL_SETTINGS);
}

int lb_sysfs_settings_init(void)
{
	struct device *cpus = bus_get_dev_root(&cpu_subsys);
	int error;

	if (!cpus)
		return -ENODEV;
	lb_root = kobject_create_and_add("lifebank", &cpus->kobj);
	put_device(cpus);
	if (!lb_root)
		return -ENOMEM;

	error = lb_add_folders() ?: sysfs_create_file(lb_root, &lb_rating_file.attr);
	if (error)
		lb_sysfs_settings_exit();
	return error;
}

/* Deleting a folder deletes its files, and waits for those that are in use. */
void lb_sysfs_settings_exit(void)
{
	kobject_del(lb_mechanisms_root);
	kobject_put(lb_mechanisms_root);
	kobject_del(lb_root);
	kobject_put(lb_root);
}
