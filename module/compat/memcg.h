/* SPDX-License-Identifier: GPL-2.0 */
/* Memory cgroups, which a kernel may be built or booted without. A cgroup is then NULL. */
#ifndef VMP_COMPAT_MEMCG_H
#define VMP_COMPAT_MEMCG_H

#include <linux/memcontrol.h>

#ifdef CONFIG_MEMCG

/* Adds a reference to one that the caller has, for mem_cgroup_put(). */
static inline struct mem_cgroup *vmp_memcg_get(struct mem_cgroup *memcg)
{
	if (memcg)
		css_get(&memcg->css);
	return memcg;
}

static inline bool vmp_memcg_is_current(const struct mem_cgroup *memcg)
{
	bool same;

	rcu_read_lock();
	same = mem_cgroup_disabled() || memcg == mem_cgroup_from_task(current);
	rcu_read_unlock();
	return same;
}

/* Returns false for the root, and for NULL. Older kernels do not export root_mem_cgroup. */
static inline bool vmp_memcg_can_have_limits(struct mem_cgroup *memcg)
{
	return memcg && memcg->css.parent;
}

/* Returns false if the cgroup, or one above it, has used up its allowance of swap. */
static inline bool vmp_memcg_allows_swap(struct mem_cgroup *memcg)
{
	for (; memcg; memcg = parent_mem_cgroup(memcg))
		if (page_counter_read(&memcg->swap) >= READ_ONCE(memcg->swap.max))
			return false;
	return true;
}

#else

static inline struct mem_cgroup *vmp_memcg_get(struct mem_cgroup *memcg)
{
	return NULL;
}

static inline bool vmp_memcg_is_current(const struct mem_cgroup *memcg)
{
	return true;
}

static inline bool vmp_memcg_can_have_limits(struct mem_cgroup *memcg)
{
	return false;
}

static inline bool vmp_memcg_allows_swap(struct mem_cgroup *memcg)
{
	return true;
}

#endif

static inline bool vmp_memcg_can_swap(struct mem_cgroup *memcg)
{
	return get_nr_swap_pages() > 0 && vmp_memcg_allows_swap(memcg);
}

#endif /* VMP_COMPAT_MEMCG_H */
