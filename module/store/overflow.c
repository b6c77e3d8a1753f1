// SPDX-License-Identifier: GPL-2.0
#include <linux/file.h>
#include <linux/highmem.h>
#include <linux/module.h>
#include <linux/mount.h>
#include <linux/sched/mm.h>
#include <linux/shmem_fs.h>

#include "base/counters.h"
#include "store/overflow.h"

#define GFP_NO_OOM	(GFP_HIGHUSER_MOVABLE | __GFP_RETRY_MAYFAIL | __GFP_NOWARN)
/* With this flag a cgroup that cannot reclaim enough goes past its limit, instead of refusing. */
#define GFP_FORCE	__GFP_HIGH

/* A place has this mark from when its page is given up until the worker has truncated it. */
#define PLACE_STALE	XA_MARK_1

static struct file *file;
static DEFINE_XARRAY_ALLOC(places);
/* A fault that is out of memory waits for this queue, which therefore needs a rescuer. */
static struct workqueue_struct *queue;

static bool is_stale(unsigned long index)
{
	return xa_get_mark(&places, index, PLACE_STALE);
}

/* Truncation waits for folio locks, which region->lock does not allow. */
static void truncate_stale_pages(struct work_struct *work)
{
	/* The module's shrinker could otherwise come to write to a folio that is locked here. */
	unsigned int flags = memalloc_nofs_save();
	unsigned long index = 0;

	while (xa_find(&places, &index, ULONG_MAX, PLACE_STALE)) {
		unsigned long end = index + 1;

		while (end % XA_CHUNK_SIZE && is_stale(end))
			end++;
		shmem_truncate_range(file_inode(file), (loff_t)index << PAGE_SHIFT,
				     ((loff_t)end << PAGE_SHIFT) - 1);
		for (; index < end; index++) {
			xa_erase(&places, index);
			vmp_count_add(VMP_OVERFLOW_PAGES, -1);
		}
		cond_resched();
	}
	memalloc_nofs_restore(flags);
}

static DECLARE_WORK(truncation, truncate_stale_pages);

void vmp_overflow_free(unsigned long index)
{
	xa_set_mark(&places, index, PLACE_STALE);
	queue_work(queue, &truncation);
}

/* Returns a new page of the file with a reference, or NULL. */
static struct page *add_page(gfp_t gfp, unsigned long *index)
{
	struct page *page;
	u32 place;

	if (xa_alloc(&places, &place, xa_mk_value(0), xa_limit_32b,
		     GFP_KERNEL | __GFP_RETRY_MAYFAIL | __GFP_NOWARN))
		return NULL;
	vmp_count(VMP_OVERFLOW_PAGES);
	*index = place;

	page = shmem_read_mapping_page_gfp(file->f_mapping, place, gfp);
	if (!IS_ERR(page))
		return page;
	/* A page with a hardware error stays in the file, and has to be truncated. */
	vmp_overflow_free(place);
	return NULL;
}

enum vmp_status vmp_overflow_write(const void *page, bool force, unsigned long *index)
{
	struct page *copy = add_page(GFP_NO_OOM | (force ? GFP_FORCE : 0), index);

	if (!copy)
		return VMP_NO_MEMORY;

	lock_page(copy);
	memcpy_to_page(copy, 0, page, PAGE_SIZE);
	/* Reclaim would take a clean page for a hole, and drop it. */
	set_page_dirty(copy);
	unlock_page(copy);
	put_page(copy);
	vmp_count(VMP_PAGES_OVERFLOWED);
	return VMP_OK;
}

enum vmp_status vmp_overflow_read(unsigned long index, void *page)
{
	/* A page that comes from swap is charged only until the caller gives it up. */
	struct page *copy = shmem_read_mapping_page_gfp(file->f_mapping, index,
							GFP_NO_OOM | GFP_FORCE);

	if (IS_ERR(copy))
		return PTR_ERR(copy) == -ENOMEM ? VMP_NO_MEMORY : VMP_CORRUPT;
	memcpy_from_page(page, copy, 0, PAGE_SIZE);
	put_page(copy);
	return VMP_OK;
}

bool vmp_overflow_wait_for_memory(void)
{
	unsigned long index;
	struct page *page;

	/* No process may be killed for pages that have been given up already. */
	flush_work(&truncation);
	page = add_page(GFP_HIGHUSER_MOVABLE | __GFP_NOWARN, &index);
	if (!page)
		return false;
	put_page(page);
	vmp_overflow_free(index);
	flush_work(&truncation);
	return true;
}

/* The kernel's own mount follows shmem_enabled, under which one page could take 2 MiB. */
static struct vfsmount *mount_without_huge_pages(void)
{
	struct file_system_type *tmpfs = get_fs_type("tmpfs");
	char options[] = "huge=never";
	struct vfsmount *mount;

	if (!tmpfs)
		return ERR_PTR(-ENODEV);
	mount = vfs_kern_mount(tmpfs, SB_KERNMOUNT, KBUILD_MODNAME, options);
	module_put(tmpfs->owner);
	return mount;
}

int vmp_overflow_init(void)
{
	struct vfsmount *mount = mount_without_huge_pages();

	if (IS_ERR(mount))
		return PTR_ERR(mount);
	file = shmem_file_setup_with_mnt(mount, KBUILD_MODNAME, MAX_LFS_FILESIZE,
					 VMP_SHMEM_NORESERVE);
	/* The file keeps the mount. */
	mntput(mount);
	if (IS_ERR(file))
		return PTR_ERR(file);
	queue = alloc_workqueue("vmpolicy_overflow", WQ_UNBOUND | WQ_MEM_RECLAIM, 1);
	if (!queue)
		fput(file);
	return queue ? 0 : -ENOMEM;
}

void vmp_overflow_exit(void)
{
	destroy_workqueue(queue);
	WARN_ON(vmp_counter_read(VMP_OVERFLOW_PAGES));
	xa_destroy(&places);
	fput(file);
}
