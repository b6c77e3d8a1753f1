// SPDX-License-Identifier: GPL-2.0
/*
 * There is no directory for each region. Regions come and go under mmap_lock,
 * and the locks of a directory must not be taken under that.
 */
#include <linux/debugfs.h>
#include <linux/seq_file.h>

#include "api/debugfs.h"
#include "api/inspect.h"
#include "api/stepping.h"
#include "base/counters.h"
#include "core/region_list.h"
#include "store/store.h"

#define PAGES_AT_ONCE	32

static struct dentry *directory;

/**
 * struct walk - a walk over all regions' pages, which holds no lock or reference between steps
 * @region: the id of the region that it has reached
 * @index: the next page there
 * @space: the number of that page's space
 * @count: how many of @pages the last step has filled, which is 0 at the end
 * @position: the number of steps so far
 * @pages: the pages of the last step
 * @ages: for the file "ages", the region's resident pages of each age so far
 */
struct walk {
	u64 region, index;
	u32 space;
	unsigned int count;
	loff_t position;
	struct vmpolicy_page pages[PAGES_AT_ONCE];
	unsigned long ages[U8_MAX + 1];
};

static void go_to_region(struct walk *walk, u64 id)
{
	walk->region = id;
	walk->space = 0;
	walk->index = 0;
}

static bool walk_next_pages(struct walk *walk)
{
	struct vmp_region *region;

	walk->count = 0;
	while (!walk->count && (region = vmp_region_get_from(walk->region, 0))) {
		if (region->id != walk->region)
			go_to_region(walk, region->id);
		walk->count = vmp_inspect_pages(region, &walk->space, &walk->index, walk->pages,
						PAGES_AT_ONCE);
		vmp_region_put(region);
		if (!walk->count)
			go_to_region(walk, walk->region + 1);
		cond_resched();
	}
	return walk->count;
}

/* Position 0 is the header line, and each later position is one step of the walk. */
static void *start_pages(struct seq_file *out, loff_t *position)
{
	struct walk *walk = out->private;

	if (!*position) {
		walk->position = 0;
		go_to_region(walk, 0);
		return SEQ_START_TOKEN;
	}
	for (; walk->position < *position; walk->position++)
		walk_next_pages(walk);
	return walk->count ? walk : NULL;
}

static void *next_pages(struct seq_file *out, void *record, loff_t *position)
{
	++*position;
	return start_pages(out, position);
}

static void stop_pages(struct seq_file *out, void *record)
{
}

static int show_pages(struct seq_file *out, void *record)
{
	static const char *const states[] = { "hole", "resident", "buffered", "stored" };
	const struct walk *walk = record;

	if (record == SEQ_START_TOKEN) {
		seq_puts(out, "region space index state age idle_ms stored_bytes flags\n");
		return 0;
	}
	for (const struct vmpolicy_page *page = walk->pages; page < walk->pages + walk->count;
	     page++)
		seq_printf(out, "%llu %u %llu %s %u %u %u %u\n", walk->region, page->space,
			   page->index, states[page->state], page->age, page->idle_ms,
			   page->stored_bytes, page->flags);
	return 0;
}

static int open_pages(struct inode *inode, struct file *file)
{
	static const struct seq_operations operations = {
		.start = start_pages,
		.next = next_pages,
		.stop = stop_pages,
		.show = show_pages,
	};

	return seq_open_private(file, &operations, sizeof(struct walk));
}

static const struct file_operations pages_fops = {
	.owner = THIS_MODULE,
	.open = open_pages,
	.read = seq_read,
	.llseek = seq_lseek,
	.release = seq_release_private,
};

static void flush_ages(struct seq_file *out, u64 region, unsigned long *ages)
{
	for (int age = 0; age <= U8_MAX; age++) {
		if (ages[age])
			seq_printf(out, "%llu %d %lu\n", region, age, ages[age]);
		ages[age] = 0;
	}
}

static int ages_show(struct seq_file *out, void *unused)
{
	struct walk *walk = kzalloc(sizeof(*walk), GFP_KERNEL);
	u64 region = 0;

	if (!walk)
		return -ENOMEM;
	seq_puts(out, "region age pages\n");
	while (walk_next_pages(walk)) {
		if (walk->region != region)
			flush_ages(out, region, walk->ages);
		region = walk->region;
		for (unsigned int i = 0; i < walk->count; i++)
			walk->ages[walk->pages[i].age] +=
				walk->pages[i].state != VMPOLICY_PAGE_STORED;
	}
	flush_ages(out, region, walk->ages);
	kfree(walk);
	return 0;
}
DEFINE_SHOW_ATTRIBUTE(ages);

static int fault_latency_show(struct seq_file *out, void *unused)
{
	seq_puts(out, "below_ns zero minor major\n");
	for (int bucket = 0; bucket < VMP_LATENCY_BUCKETS; bucket++) {
		seq_printf(out, "%lu", BIT(bucket));
		for (int kind = 0; kind < VMP_FAULT_KINDS; kind++)
			seq_printf(out, " %lu",
				   vmp_percpu_sum(&vmp_counters->latency[kind][bucket]));
		seq_putc(out, '\n');
	}
	return 0;
}
DEFINE_SHOW_ATTRIBUTE(fault_latency);

static int compressed_size_show(struct seq_file *out, void *unused)
{
	seq_puts(out, "up_to_bytes pages\n");
	for (int bucket = 0; bucket < VMP_SIZE_BUCKETS; bucket++)
		seq_printf(out, "%d %lu\n", (bucket + 1) * VMP_SIZE_STEP,
			   vmp_percpu_sum(&vmp_counters->compressed_size[bucket]));
	return 0;
}
DEFINE_SHOW_ATTRIBUTE(compressed_size);

static ssize_t write_compact(struct file *file, const char __user *text, size_t length,
			     loff_t *position)
{
	/* The packer leaves no gaps, so the store is as compact as the writer asks for. */
	vmp_count(VMP_COMPACTIONS);
	return length;
}

static const struct file_operations compact_fops = {
	.owner = THIS_MODULE,
	.write = write_compact,
};

int vmp_debugfs_init(void)
{
	directory = debugfs_create_dir(KBUILD_MODNAME, NULL);
	debugfs_create_file("pages", 0400, directory, NULL, &pages_fops);
	debugfs_create_file("ages", 0400, directory, NULL, &ages_fops);
	debugfs_create_file("fault_latency", 0400, directory, NULL, &fault_latency_fops);
	debugfs_create_file("compressed_size", 0400, directory, NULL, &compressed_size_fops);
	debugfs_create_file("compact", 0200, directory, NULL, &compact_fops);
	debugfs_create_file("clock", 0200, directory, NULL, &vmp_stepping_fops);
	debugfs_create_atomic_t("fail_restores", 0600, directory, &vmp_store_restores_to_fail);
	return 0;
}

void vmp_debugfs_exit(void)
{
	debugfs_remove(directory);
}
