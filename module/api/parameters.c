// SPDX-License-Identifier: GPL-2.0
#include <linux/ctype.h>
#include <linux/module.h>
#include <linux/sizes.h>

#include "api/parameters.h"
#include "base/params.h"
#include "control/balance.h"
#include "control/resize.h"
#include "store/compressor.h"

#define HOUR_MS		3600000L

/* This is under the parameter lock, which the kernel holds around every setter. */
static bool started;

enum unit { NUMBER, BYTES, FRAMES, SWITCH, CHOICE };

/**
 * struct parameter - how one parameter is parsed and changed
 * @value: its field of vmp_params
 * @unit: what kind of text it takes
 * @least: the lowest value of a NUMBER, BYTES or FRAMES
 * @most: the highest value of a NUMBER. The other two end at most_bytes().
 * @choice: gives the word for each value of a CHOICE, and NULL after the last
 * @prepare_change: optional; runs before a new value becomes visible, and may refuse it
 */
struct parameter {
	long *value;
	enum unit unit;
	long least, most;
	const char *(*choice)(int n);
	int (*prepare_change)(long value);
};

static long most_bytes(void)
{
	return (totalram_pages() - totalram_pages() / 8) << PAGE_SHIFT;
}

static long max_value(const struct parameter *parameter)
{
	if (parameter->unit == NUMBER)
		return parameter->most;
	return parameter->unit == BYTES ? most_bytes() : most_bytes() >> PAGE_SHIFT;
}

static int parse_amount(const struct parameter *parameter, const char *text, long *value)
{
	static const char suffixes[] = "KMG";
	size_t digits = strspn(text, "0123456789");
	const char *suffix = text[digits] ? strchr(suffixes, toupper(text[digits])) : NULL;
	char number[20];

	if (digits >= sizeof(number) || !sysfs_streq(text + digits + !!suffix, ""))
		return -EINVAL;
	strscpy(number, text, digits + 1);
	if (kstrtol(number, 10, value))
		return -EINVAL;

	if (suffix) {
		long scale = SZ_1K << 10 * (suffix - suffixes);

		if (parameter->unit == NUMBER || check_mul_overflow(*value, scale, value))
			return -EINVAL;
		if (parameter->unit == FRAMES)
			*value >>= PAGE_SHIFT;
	}
	if (parameter->unit == BYTES)
		*value &= PAGE_MASK;
	return *value < parameter->least || *value > max_value(parameter) ? -EINVAL : 0;
}

static int find_word(const char *(*choice)(int n), const char *text, long *value)
{
	for (*value = 0; choice(*value); ++*value)
		if (sysfs_streq(text, choice(*value)))
			return 0;
	return -EINVAL;
}

/* The words at even places mean off. kstrtobool() is not used, as it takes "nonsense" for no. */
static const char *switch_choice(int n)
{
	static const char *const names[] = {
		"N", "Y", "n", "y", "0", "1", "off", "on", "no", "yes", NULL
	};

	return names[n];
}

static int parse_value(const struct parameter *parameter, const char *text, long *value)
{
	int err;

	if (parameter->unit == CHOICE)
		return find_word(parameter->choice, text, value);
	if (parameter->unit != SWITCH)
		return parse_amount(parameter, text, value);
	err = find_word(switch_choice, text, value);
	*value %= 2;
	return err;
}

static void print_valid_values(const char *name, const struct parameter *parameter)
{
	char valid[256];
	int length = 0;

	switch (parameter->unit) {
	case NUMBER:
		pr_err("%s takes a number from %ld to %ld\n", name, parameter->least,
		       max_value(parameter));
		break;
	case BYTES:
		pr_err("%s takes a size from %ldK to %ldM, in bytes or with K, M or G\n", name,
		       parameter->least / SZ_1K, max_value(parameter) / SZ_1M);
		break;
	case FRAMES:
		pr_err("%s takes 0 to %ld frames, or a size with K, M or G\n", name,
		       max_value(parameter));
		break;
	case SWITCH:
		pr_err("%s takes Y or N (on or off, 1 or 0)\n", name);
		break;
	case CHOICE:
		for (int n = 0; parameter->choice(n); n++)
			length += scnprintf(valid + length, sizeof(valid) - length, " %s",
					    parameter->choice(n));
		pr_err("%s takes one of:%.*s\n", name, length, valid);
		break;
	}
}

static int set_parameter(const char *text, const struct kernel_param *kp)
{
	const struct parameter *parameter = kp->arg;
	long value;
	int err;

	if (parse_value(parameter, text, &value)) {
		print_valid_values(kp->name, parameter);
		return -EINVAL;
	}
	if (started && parameter->prepare_change) {
		err = parameter->prepare_change(value);
		if (err)
			return err;
	}
	/* Whoever sees the value must also see what prepare_change() has set up. */
	smp_store_release(parameter->value, value);
	if (started)
		vmp_balance_now();
	return 0;
}

static int get_parameter(char *buffer, const struct kernel_param *kp)
{
	const struct parameter *parameter = kp->arg;
	long value = *parameter->value;

	if (parameter->unit == CHOICE)
		return sysfs_emit(buffer, "%s\n", parameter->choice(value));
	if (parameter->unit == SWITCH)
		return sysfs_emit(buffer, "%s\n", switch_choice(value));
	return sysfs_emit(buffer, "%ld\n", value);
}

static const struct kernel_param_ops parameter_ops = {
	.set = set_parameter,
	.get = get_parameter,
};

static const char *compressor_choice(int n)
{
	return vmp_codec_names[n];
}

static const char *policy_choice(int n)
{
	return vmp_policies[n] ? vmp_policies[n]->name : NULL;
}

static const char *allocation_choice(int n)
{
	static const char *const names[] = { "pff", "equal", "proportional", "fixed", "none", NULL };

	return names[n];
}

static const char *scope_choice(int n)
{
	static const char *const names[] = { "local", "global", NULL };

	return names[n];
}

static const char *cleaning_choice(int n)
{
	static const char *const names[] = { "ahead", "demand", NULL };

	return names[n];
}

static int load_compressor(long codec)
{
	int err = vmp_codec_load(codec);

	if (err == -ENOENT) {
		pr_err("compressor %s is not in this kernel; try another of lz4, zstd, lzo-rle\n",
		       vmp_codec_names[codec]);
		return -EINVAL;
	}
	return err;
}

static int check_pff(long low, long high)
{
	if (low <= high)
		return 0;
	pr_err("pff_low (%ld) must be from 0 to pff_high (%ld)\n", low, high);
	return -EINVAL;
}

static int check_pff_low(long low)
{
	return check_pff(low, vmp_params.pff_high);
}

static int check_pff_high(long high)
{
	return check_pff(vmp_params.pff_low, high);
}

#define PARAMETER(name, description, ...)						\
	static struct parameter name##_parameter = { &vmp_params.name, __VA_ARGS__ };	\
	module_param_cb(name, &parameter_ops, &name##_parameter, 0644);			\
	MODULE_PARM_DESC(name, description)

PARAMETER(pool_size, "RAM for frames", BYTES, PAGE_SIZE, .prepare_change = vmp_resize_pool);
PARAMETER(store_size, "RAM for compressed pages and metadata", BYTES, SZ_64K,
	  .prepare_change = vmp_resize_store);
PARAMETER(compressor, "lz4, zstd or lzo-rle", CHOICE, .choice = compressor_choice,
	  .prepare_change = load_compressor);
PARAMETER(heap_codecs, "Use the module's faster codecs in place of lz4", SWITCH);
PARAMETER(policy, "Replacement policy of new regions", CHOICE, .choice = policy_choice);
PARAMETER(allocation, "pff, equal, proportional, fixed or none", CHOICE,
	  .choice = allocation_choice);
PARAMETER(scope, "Whose pages a fault may evict: local or global", CHOICE, .choice = scope_choice);
PARAMETER(tau_ms, "Working-set window", NUMBER, 1, VMP_MAX_TAU_MS);
PARAMETER(tick_ms, "Shortest sampling period", NUMBER, 1, 60000);
PARAMETER(pff_low, "Faults a second under which a quota shrinks", NUMBER, 0, INT_MAX,
	  .prepare_change = check_pff_low);
PARAMETER(pff_high, "Faults a second over which a quota grows", NUMBER, 0, INT_MAX,
	  .prepare_change = check_pff_high);
PARAMETER(free_min, "Spare frames under which faults reclaim", FRAMES);
PARAMETER(free_low, "Spare frames under which the daemon wakes", FRAMES);
PARAMETER(free_high, "Spare frames at which the daemon stops; 0 turns it off", FRAMES);
PARAMETER(batch, "Victims per reclaim pass", NUMBER, 1, VMP_MAX_BATCH);
PARAMETER(prefetch, "Most pages read ahead", NUMBER, 0, VMP_MAX_PREFETCH);
PARAMETER(cleaning, "When dirty pages are compressed: ahead or demand", CHOICE,
	  .choice = cleaning_choice);
PARAMETER(drop_behind, "Let a long scan reuse its own frames", SWITCH);
PARAMETER(keep_copies, "Keep the stored copy of a page restored for reading", SWITCH);
PARAMETER(patch_copies, "Store a small change as a patch against the kept copy", SWITCH);
PARAMETER(recompress, "Compress cold pages again, in clusters and by zstd", SWITCH);
PARAMETER(load_control, "Suspend regions while the working sets do not fit", SWITCH);
PARAMETER(turn_ms, "How long a region stays suspended", NUMBER, 10, HOUR_MS);
PARAMETER(idle_ms, "When an unused page or region counts as idle", NUMBER, 10, 24 * HOUR_MS);
PARAMETER(min_frames, "Frames guaranteed to every region", NUMBER, 8, 65536);
PARAMETER(max_regions, "Most regions at once", NUMBER, 1, 65536);

int vmp_params_start(void)
{
	long quarter = totalram_pages() / 4 << PAGE_SHIFT;
	int err;

	kernel_param_lock(THIS_MODULE);
	vmp_params.pool_size = vmp_params.pool_size ?: quarter;
	vmp_params.store_size = vmp_params.store_size ?: quarter;
	vmp_pool_set_size(vmp_params.pool_size >> PAGE_SHIFT);
	err = check_pff_low(vmp_params.pff_low) ?: load_compressor(vmp_params.compressor);
	started = !err;
	kernel_param_unlock(THIS_MODULE);
	return err;
}

void vmp_params_stop(void)
{
	kernel_param_lock(THIS_MODULE);
	started = false;
	vmp_codecs_unload();
	kernel_param_unlock(THIS_MODULE);
}
