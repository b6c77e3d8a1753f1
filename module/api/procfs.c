// SPDX-License-Identifier: GPL-2.0
#include <linux/proc_fs.h>
#include <linux/seq_file.h>

#include "api/inspect.h"
#include "api/procfs.h"
#include "api/service.h"
#include "base/counters.h"
#include "core/region_list.h"
#include "store/store.h"

static struct proc_dir_entry *directory;

static void show_value(struct seq_file *out, const char *name, unsigned long value)
{
	seq_printf(out, "%s %lu\n", name, value);
}

static int show_stat(struct seq_file *out, void *unused)
{
	/* A shrinking pool_size drops last, so it is read first to stay above the usage. */
	unsigned long pool = vmp_param(pool_size) >> PAGE_SHIFT, resident = vmp_pool_used();
	unsigned long data = vmp_packers_bytes(), metadata = vmp_store_metadata_bytes();
	unsigned long limit = vmp_param(store_size);

	show_value(out, "pool_frames", max(pool, vmp_pool_size()));
	show_value(out, "store_limit_bytes", limit);
	show_value(out, "regions", READ_ONCE(vmp_region_count));
	show_value(out, "resident_pages", resident);
	show_value(out, "store_bytes", data);
	show_value(out, "metadata_bytes", metadata);
	show_value(out, "store_overdraft_bytes", max(data + metadata, limit) - limit);
	show_value(out, "total_bytes", (resident << PAGE_SHIFT) + data + metadata);
	for (int counter = 0; counter < VMP_COUNTERS; counter++)
		show_value(out, vmp_counter_names[counter], vmp_counter_read(counter));
	return 0;
}

/* The position is a region's id, so rows are neither lost nor doubled as regions go. */
static void *start_regions(struct seq_file *out, loff_t *position)
{
	struct vmp_region *region;

	if (!*position)
		return SEQ_START_TOKEN;
	region = vmp_region_get_from(*position, 0);
	if (region)
		*position = region->id;
	return region;
}

static void stop_regions(struct seq_file *out, void *row)
{
	if (row && row != SEQ_START_TOKEN)
		vmp_region_put(row);
}

static void *next_region(struct seq_file *out, void *row, loff_t *position)
{
	stop_regions(out, row);
	++*position;
	return start_regions(out, position);
}

/* A process can give itself any name, so the name is escaped to stay one word of one row. */
static void show_comm(struct seq_file *out, const char *comm)
{
	if (!*comm)
		seq_puts(out, "\\000");
	seq_escape_str(out, comm, ESCAPE_OCTAL | ESCAPE_NAP | ESCAPE_APPEND, " \\");
	seq_putc(out, '\n');
}

#define COMMON_COLUMNS	"id origin pid uid policy state priority " \
			"resident wss quota limit touched pinned store_bytes fault_rate " \
			"faults_zero faults_minor faults_major evictions " \
			"virtual_time_ms overflow_pages paging_ms slowdown_ppm "

/* The settings are those of @region. */
static void show_common_columns(struct seq_file *out, const struct vmpolicy_stats *stats,
				kuid_t owner, const struct vmp_region *region)
{
	static const char *const states[] = {
		[VMPOLICY_RUNNING] = "running",
		[VMPOLICY_IDLE] = "idle",
		[VMPOLICY_SUSPENDED] = "suspended",
	};

	seq_printf(out, "%llu %llu %u %u %s %s %d ", stats->region, stats->origin, stats->pid,
		   from_kuid_munged(seq_user_ns(out), owner), READ_ONCE(region->set.policy)->name,
		   states[stats->state], READ_ONCE(region->settings.priority));
	seq_printf(out, "%llu %llu %llu %lu %llu %llu %llu %llu ", stats->resident, stats->wss,
		   stats->quota, READ_ONCE(region->account.limits.limit), stats->touched,
		   stats->pinned, stats->store_bytes, stats->fault_rate);
	seq_printf(out, "%llu %llu %llu %llu %llu %llu ", stats->faults_zero, stats->faults_minor,
		   stats->faults_major, stats->evictions, stats->virtual_time_ms,
		   stats->overflow_pages);
	seq_printf(out, "%llu %llu ", stats->paging_ns / NSEC_PER_MSEC, stats->slowdown_ppm);
}

static int show_region(struct seq_file *out, void *row)
{
	struct vmp_region *region = row;
	struct vmpolicy_stats stats;
	char comm[TASK_COMM_LEN];

	if (row == SEQ_START_TOKEN) {
		seq_puts(out, COMMON_COLUMNS "comm\n");
		return 0;
	}
	vmp_inspect_region(region, &stats, comm);
	show_common_columns(out, &stats, region->owner->euid, region);
	show_comm(out, comm);
	return 0;
}

static const struct seq_operations regions_operations = {
	.start = start_regions,
	.next = next_region,
	.stop = stop_regions,
	.show = show_region,
};

/* The position is a service's origin, as it is a region's id above. */
static void *find_service(loff_t *position)
{
	struct vmp_service *service;

	list_for_each_entry(service, &vmp_services, node) {
		if (vmp_service_first_region(service)->origin >= *position) {
			*position = vmp_service_first_region(service)->origin;
			return service;
		}
	}
	return NULL;
}

static void *start_services(struct seq_file *out, loff_t *position)
{
	mutex_lock(&vmp_regions_lock);
	return *position ? find_service(position) : SEQ_START_TOKEN;
}

static void stop_services(struct seq_file *out, void *row)
{
	mutex_unlock(&vmp_regions_lock);
}

static void *next_service(struct seq_file *out, void *row, loff_t *position)
{
	++*position;
	return find_service(position);
}

static int show_service(struct seq_file *out, void *row)
{
	struct vmp_service *service = row;
	struct vmpolicy_service figures;
	char comm[TASK_COMM_LEN];

	if (row == SEQ_START_TOKEN) {
		seq_puts(out, COMMON_COLUMNS "regions used_bytes ram_bytes ");
		seq_puts(out, "max_slowdown_ppm comm\n");
		return 0;
	}
	vmp_inspect_service(service, &figures, comm);
	show_common_columns(out, &figures.total, service->owner, vmp_service_first_region(service));
	seq_printf(out, "%llu %llu %llu %llu ", figures.regions, figures.used_bytes,
		   figures.ram_bytes, figures.max_slowdown_ppm);
	show_comm(out, comm);
	return 0;
}

static const struct seq_operations services_operations = {
	.start = start_services,
	.next = next_service,
	.stop = stop_services,
	.show = show_service,
};

int vmp_procfs_init(void)
{
	directory = proc_mkdir(KBUILD_MODNAME, NULL);
	if (directory && proc_create_single("stat", 0444, directory, show_stat) &&
	    proc_create_seq("regions", 0444, directory, &regions_operations) &&
	    proc_create_seq("services", 0444, directory, &services_operations))
		return 0;
	proc_remove(directory);
	return -ENOMEM;
}

void vmp_procfs_exit(void)
{
	proc_remove(directory);
}
