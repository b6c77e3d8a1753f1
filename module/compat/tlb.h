/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Flushing the TLB entries whose accessed bits have been cleared. The kernel
 * exports nothing that flushes one address space, so this flushes them all.
 */
#ifndef VMP_COMPAT_TLB_H
#define VMP_COMPAT_TLB_H

#include <linux/mm.h>
#include <linux/smp.h>
#include <asm/tlbflush.h>

#ifdef CONFIG_X86_64

/* Adds to @cpus those that use @mm. With PCIDs, one that has left it may still hold entries. */
static inline void vmp_tlb_add_users(struct cpumask *cpus, struct mm_struct *mm)
{
	cpumask_or(cpus, cpus, mm_cpumask(mm));
}

/* Guesses whether a flush of @mm would interrupt another CPU. A wrong answer only costs time. */
static inline bool vmp_tlb_flush_interrupts(struct mm_struct *mm)
{
	/* A CPU that the only thread has left can stay in the mask, but a flush passes it over. */
	if (mm == current->mm && atomic_read(&mm->mm_users) == 1)
		return false;
	return cpumask_any_but(mm_cpumask(mm), raw_smp_processor_id()) < nr_cpu_ids;
}

/*
 * A reload of CR3 spares the entries of other PCIDs, so INVPCID comes first. The
 * few CPUs that have PCIDs but not that instruction report fewer accesses.
 */
static inline void vmp_tlb_flush_this_cpu(void *unused)
{
	if (cpu_feature_enabled(X86_FEATURE_INVPCID))
		invpcid_flush_all_nonglobals();
	else
		write_cr3(__read_cr3());
}

/* Flushes the TLBs of @cpus, and waits until that is done. */
static inline void vmp_tlb_flush(const struct cpumask *cpus)
{
	on_each_cpu_mask(cpus, vmp_tlb_flush_this_cpu, NULL, true);
}

#else

/* On arm64 the hardware broadcasts every flush, and mm_cpumask() stays empty. */
static inline void vmp_tlb_add_users(struct cpumask *cpus, struct mm_struct *mm)
{
	cpumask_setall(cpus);
}

static inline bool vmp_tlb_flush_interrupts(struct mm_struct *mm)
{
	return false;
}

static inline void vmp_tlb_flush(const struct cpumask *cpus)
{
	flush_tlb_all();
}

#endif

#endif /* VMP_COMPAT_TLB_H */
