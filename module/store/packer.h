/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Packing compressed pages into pages of RAM. zsmalloc does that too, but loses its
 * charge to a cgroup whenever the kernel compacts memory.
 *
 * Objects of about the same length make up a class, and lie end to end in a list of
 * pages. The last object of a class moves into the place of one that is freed. So a
 * class never has a gap, and the store needs no compaction.
 */
#ifndef VMP_STORE_PACKER_H
#define VMP_STORE_PACKER_H

#include <linux/list.h>
#include <linux/spinlock.h>

/* The sizes of the classes are the multiples of this, up to 15/16 of a page. */
#define VMP_PACKER_STEP		(PAGE_SIZE / 128)
#define VMP_PACKER_CLASSES	120
/* A handle is a word that points to its object, and the object begins with one that points back. */
#define VMP_PACKER_HANDLE_BYTES	sizeof(void *)
#define VMP_PACKER_MAX_LENGTH	(VMP_PACKER_CLASSES * VMP_PACKER_STEP - sizeof(void *))

/**
 * struct vmp_size_class - the objects of one size
 * @lock: guards the other fields, the objects, and their handles
 * @unused: the bytes at the end of the last page that no object takes
 * @folios: the pages, by their lru
 */
struct vmp_size_class {
	spinlock_t lock;
	unsigned int unused;
	struct list_head folios;
};

/**
 * struct vmp_packer - a set of objects that share pages
 * @pages: the pages of RAM that they take
 * @classes: the classes, by rising size
 */
struct vmp_packer {
	atomic_long_t pages;
	struct vmp_size_class classes[VMP_PACKER_CLASSES];
};

/**
 * vmp_packer_init() - make a packer empty
 * @packer: the packer, which the caller has zeroed. One without objects needs no tearing down.
 */
void vmp_packer_init(struct vmp_packer *packer);

/**
 * vmp_packer_write() - store an object, and charge any new page to the task's active cgroup
 * @packer: the packer
 * @data: the contents
 * @length: up to %VMP_PACKER_MAX_LENGTH, or else PAGE_SIZE
 *
 * Context: Does not sleep.
 * Return: the object's handle, or 0 if there is no memory.
 */
unsigned long vmp_packer_write(struct vmp_packer *packer, const void *data, unsigned int length);

/**
 * vmp_packer_wait_for_memory() - reclaim room for a page, after vmp_packer_write() has failed
 *
 * Context: Called without any lock that reclaim needs. Never calls the OOM killer.
 * Return: true if another try is worth making.
 */
bool vmp_packer_wait_for_memory(void);

/**
 * vmp_packer_read() - copy an object out
 * @packer: the packer
 * @handle: the object
 * @data: receives the contents
 * @length: the length that it was written with
 */
void vmp_packer_read(struct vmp_packer *packer, unsigned long handle, void *data,
		     unsigned int length);

/**
 * vmp_packer_free() - free an object
 * @packer: the packer
 * @handle: the object
 * @length: the length that it was written with
 *
 * Context: Does not sleep.
 */
void vmp_packer_free(struct vmp_packer *packer, unsigned long handle, unsigned int length);

/**
 * vmp_packers_bytes() - measure all packers together
 *
 * Return: the RAM that their pages take.
 */
unsigned long vmp_packers_bytes(void);

/**
 * vmp_packers_init() - create the slab cache of handles
 *
 * Return: 0 or -ENOMEM.
 */
int vmp_packers_init(void);

/**
 * vmp_packers_exit() - destroy that cache, once all packers are empty
 */
void vmp_packers_exit(void);

#endif /* VMP_STORE_PACKER_H */
