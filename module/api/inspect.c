// SPDX-License-Identifier: GPL-2.0
/* A user's buffer may itself lie in a region and fault, so it is written with no lock held. */
#include <linux/pagemap.h>
#include <linux/sched/signal.h>
#include <linux/uaccess.h>

#include "api/advice.h"
#include "api/inspect.h"
#include "control/sampling.h"
#include "core/cow.h"
#include "core/rmap.h"
#include "vma/mapping.h"

#define ENTRIES_AT_ONCE	128U

/* A forked region has no pid until its first fault, so its process is found through the mm. */
static struct task_struct *find_process(struct vmp_region *region)
{
#ifdef CONFIG_MEMCG
	struct vmp_space *space = vmp_space_from(region, 1);

	if (!region->pid && space && space->mm)
		return rcu_dereference(space->mm->owner);
#endif
	return pid_task(region->pid, PIDTYPE_TGID);
}

static enum vmpolicy_region_state state_of(const struct vmp_region *region)
{
	if (region->suspension.suspended)
		return VMPOLICY_SUSPENDED;
	return vmp_vtime_is_idle(&region->vtime) ? VMPOLICY_IDLE : VMPOLICY_RUNNING;
}

void vmp_inspect_events(const struct vmp_events *events, struct vmpolicy_stats *stats)
{
	stats->faults_zero += events->faults[VMPOLICY_FAULT_ZERO];
	stats->faults_minor += events->faults[VMPOLICY_FAULT_MINOR];
	stats->faults_major += events->faults[VMPOLICY_FAULT_MAJOR];
	stats->evictions += events->evictions;
	stats->pages_compressed += events->pages_compressed;
	stats->pages_restored += events->pages_restored;
	stats->readahead_pages += events->readahead_pages;
	stats->readahead_used += events->readahead_used;
	stats->readahead_unused += events->readahead_unused;
	stats->suspensions += events->suspensions;
	stats->paging_ns += events->paging_ns;
}

static struct vmpolicy_stats sizes_of(const struct vmp_region *region)
{
	const struct vmp_account *account = &region->account;
	unsigned long resident = vmp_account_resident(account);
	unsigned long touched = vmp_account_touched(account);

	return (struct vmpolicy_stats){
		.region = region->id,
		.origin = region->origin,
		.state = state_of(region),
		.virtual_time_ms = vmp_vtime_ms(&region->vtime),
		.touched = touched,
		.resident = resident,
		.wss = vmp_region_wss(region),
		.quota = vmp_account_quota(account),
		.pinned = region->lists.pinned.count,
		/* A frame is charged before its page is, so more can be resident than touched. */
		.stored = touched - min(resident, touched),
		.store_bytes = vmp_account_store_bytes(account),
		.fault_rate = region->pff.fault_rate,
		.peak_touched = account->peak_touched,
		.peak_resident = account->peak_resident,
		.peak_wss = region->working_set.peak,
		.peak_bytes = account->peak_bytes,
		.overflow_pages = vmp_account_overflow_pages(account),
		.service_overflowed = atomic_long_read(&region->service->pages_overflowed),
		.slowdown_ppm = vmp_vtime_is_asleep(&region->vtime) ? 0 :
				vmp_cost_average_ppm(&region->cost.average),
	};
}

bool vmp_inspect_region(struct vmp_region *region, struct vmpolicy_stats *stats, char *comm)
{
	struct task_struct *process;

	mutex_lock(&region->lock);
	*stats = sizes_of(region);
	vmp_inspect_events(&region->events, stats);
	rcu_read_lock();
	process = find_process(region);
	stats->pid = process ? task_tgid_vnr(process) : pid_vnr(region->pid);
	if (process)
		get_task_comm(region->comm, process);
	rcu_read_unlock();
	if (comm)
		strscpy(comm, region->comm, TASK_COMM_LEN);
	mutex_unlock(&region->lock);
	return process;
}

static u8 flags_of(const struct vmp_copy *copy, const struct vmp_cow *cow)
{
	return (copy->kind == VMP_COPY_FILLED ? VMPOLICY_PAGE_SAME_FILLED : 0) |
	       (copy->length == PAGE_SIZE ? VMPOLICY_PAGE_INCOMPRESSIBLE : 0) |
	       (copy->overflowed ? VMPOLICY_PAGE_OVERFLOW : 0) |
	       (cow && vmp_cow_has_other_owners(cow) ? VMPOLICY_PAGE_FORK_SHARED : 0);
}

static struct vmpolicy_page describe_page(const struct vmp_space *space, pgoff_t index,
					  const struct vmp_slot *slot)
{
	struct vmpolicy_page page = { .index = index, .space = space->number };
	const struct vmp_frame *frame = vmp_slot_frame(slot);
	struct vmp_cow *cow = frame ? vmp_frame_cow(frame) : vmp_slot_cow(slot);
	struct vmp_copy copy;

	if (vmp_slot_is_hole(slot))
		return page;
	if (frame)
		copy = frame->copy;
	else
		copy = cow ? vmp_cow_peek_copy(space->region->service, cow) : slot->copy;
	page.idle_ms = space->region->set.now - vmp_slot_last_use(slot);
	page.stored_bytes = copy.length;
	page.flags = flags_of(&copy, cow);
	page.flags |= vmp_slot_is_in_relative(slot) ? VMPOLICY_PAGE_IN_RELATIVE : 0;
	page.state = VMPOLICY_PAGE_STORED;
	if (!frame)
		return page;

	page.state = vmp_frame_is_unmapped(frame) ? VMPOLICY_PAGE_BUFFERED : VMPOLICY_PAGE_RESIDENT;
	page.age = frame->page.age;
	page.flags |= (vmp_frame_is_dirty(frame) ? VMPOLICY_PAGE_DIRTY : 0) |
		      (frame->state == VMP_FRAME_PINNED ? VMPOLICY_PAGE_PINNED : 0);
	return page;
}

unsigned int vmp_inspect_pages(struct vmp_region *region, u32 *number, u64 *index,
			       struct vmpolicy_page *pages, unsigned int room)
{
	struct vmp_space *space;
	unsigned int count = 0;

	mutex_lock(&region->lock);
	for (u32 place = *number; count < room && (space = vmp_space_from(region, place));) {
		pgoff_t at = space->number == *number ? *index : 0;
		struct vmp_slot *slot = vmp_slot_next(space, &at, VMP_LAST_INDEX);

		place = space->number + !slot;
		if (slot) {
			pages[count++] = describe_page(space, at, slot);
			*number = space->number;
			*index = at + 1;
		}
	}
	mutex_unlock(&region->lock);
	return count;
}

int vmp_inspect_scan(struct vmp_region *region, struct vmpolicy_scan *scan)
{
	struct vmpolicy_page __user *out = u64_to_user_ptr(scan->pages);
	unsigned int room = scan->count, count;
	struct vmpolicy_page *pages;
	int err = 0;

	if (scan->reserved || !room || room > VMPOLICY_MAX_ENTRIES)
		return -EINVAL;
	pages = kcalloc(ENTRIES_AT_ONCE, sizeof(*pages), GFP_KERNEL);
	if (!pages)
		return -ENOMEM;

	vmp_sample_watch(region);
	for (scan->count = 0; !err && scan->count < room; scan->count += count) {
		count = vmp_inspect_pages(region, &scan->space, &scan->index, pages,
					  min(room - scan->count, ENTRIES_AT_ONCE));
		if (!count)
			break;
		if (copy_to_user(out + scan->count, pages, count * sizeof(*pages)))
			err = -EFAULT;
		else if (fatal_signal_pending(current))
			err = -EINTR;
		cond_resched();
	}
	kfree(pages);
	return err;
}

/* Describes pages from @address on, within one VMA. Returns how many, or an error. */
static int describe_mapped(unsigned long address, unsigned long end, struct vmpolicy_page *pages)
{
	struct vm_area_struct *vma;
	struct vmp_space *space;
	int count = -ENOMEM;

	if (mmap_read_lock_killable(current->mm))
		return -EINTR;
	vma = vma_lookup(current->mm, address);
	space = vmp_mapping_space(vma);
	if (space) {
		pgoff_t first = linear_page_index(vma, address);

		count = min_t(unsigned long, (min(end, vma->vm_end) - address) >> PAGE_SHIFT,
			      ENTRIES_AT_ONCE);
		mutex_lock(&space->region->lock);
		for (int i = 0; i < count; i++) {
			struct vmp_slot *slot = vmp_slot_find(space, first + i);

			/* The page's last use may so far have marked only the PTE. */
			if (vmp_slot_frame(slot) || vmp_slot_cow(slot))
				vmp_rmap_harvest(space, slot, first + i, first + i);
			pages[i] = describe_page(space, first + i, slot);
		}
		mutex_unlock(&space->region->lock);
	}
	mmap_read_unlock(current->mm);
	return count;
}

int vmp_inspect_page_states(const struct vmpolicy_page_states *request)
{
	struct vmpolicy_page __user *out = u64_to_user_ptr(request->pages);
	unsigned long address, end;
	struct vmpolicy_page *pages;
	int count = 0;

	if (vmp_advice_check_range(request->address, request->length, &address, &end) ||
	    request->reserved || (end - address) >> PAGE_SHIFT > VMPOLICY_MAX_ENTRIES)
		return -EINVAL;
	pages = kcalloc(ENTRIES_AT_ONCE, sizeof(*pages), GFP_KERNEL);
	if (!pages)
		return -ENOMEM;

	for (; address < end; address += count * PAGE_SIZE, out += count) {
		count = describe_mapped(address, end, pages);
		if (count > 0 && copy_to_user(out, pages, count * sizeof(*pages)))
			count = -EFAULT;
		if (count < 0)
			break;
		cond_resched();
	}
	kfree(pages);
	return min(count, 0);
}
