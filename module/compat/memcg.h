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
	same = !memcg || memcg == mem_cgroup_from_task(current);
	rcu_read_unlock();
	return same;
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

#endif

#endif /* VMP_COMPAT_MEMCG_H */
