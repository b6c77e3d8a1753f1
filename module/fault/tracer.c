// SPDX-License-Identifier: GPL-2.0
#include <linux/anon_inodes.h>
#include <linux/kfifo.h>
#include <linux/module.h>
#include <linux/poll.h>

#include "fault/tracer.h"

#define CAPACITY	VMPOLICY_TRACE_CAPACITY
/* The reader is woken for so many references. */
#define BATCH		(CAPACITY / 8)
/* Faults from user mode wait from here on, which leaves room for those that cannot wait long. */
#define BEHIND		(CAPACITY / 2)

/**
 * struct vmp_tracer - the references that have not been read yet
 * @window: the pages in each space's window. It is constant.
 * @spaces: counts the windows
 * @lost: a reference has been lost, which ends the trace
 * @wait: where the reader waits for references, and faults for the reader
 * @read_lock: serializes the readers of @references. No other lock is held when it is taken.
 * @write_lock: serializes its writers
 * @references: the buffer
 */
struct vmp_tracer {
	unsigned int window;
	atomic_t spaces;
	bool lost;
	wait_queue_head_t wait;
	struct mutex read_lock;
	spinlock_t write_lock;
	DECLARE_KFIFO(references, struct vmpolicy_reference, CAPACITY);
};

/**
 * struct vmp_window - the mapped pages of one space, under region->lock
 * @number: what the trace calls the space
 * @oldest: the place of the page that leaves next
 * @pages: a ring of indexes, which are %VMP_NO_INDEX at first
 */
struct vmp_window {
	u32 number;
	unsigned int oldest;
	pgoff_t pages[];
};

static void end_trace(struct vmp_service *service, bool lost)
{
	if (lost)
		WRITE_ONCE(service->tracer->lost, true);
	WRITE_ONCE(service->tracing, VMP_TRACING_OFF);
	wake_up_all(&service->tracer->wait);
}

static ssize_t read_references(struct file *file, char __user *buffer, size_t length, loff_t *place)
{
	struct vmp_service *service = file->private_data;
	struct vmp_tracer *tracer = service->tracer;
	unsigned int copied;
	int err;

	if (length < sizeof(struct vmpolicy_reference))
		return -EINVAL;
	if (mutex_lock_killable(&tracer->read_lock))
		return -EINTR;
	err = kfifo_to_user(&tracer->references, buffer, length, &copied);
	mutex_unlock(&tracer->read_lock);
	wake_up_all(&tracer->wait);
	if (copied)
		return copied;
	return err ?: READ_ONCE(tracer->lost) ? -EOVERFLOW : -EAGAIN;
}

static __poll_t poll_references(struct file *file, poll_table *table)
{
	struct vmp_service *service = file->private_data;
	struct vmp_tracer *tracer = service->tracer;

	poll_wait(file, &tracer->wait, table);
	if (kfifo_len(&tracer->references) >= BATCH || READ_ONCE(tracer->lost))
		return EPOLLIN | EPOLLRDNORM;
	return 0;
}

static int release_tracer(struct inode *inode, struct file *file)
{
	end_trace(file->private_data, false);
	vmp_service_put(file->private_data);
	return 0;
}

static const struct file_operations tracer_operations = {
	.owner = THIS_MODULE,
	.read = read_references,
	.poll = poll_references,
	.release = release_tracer,
};

int vmp_tracer_open(struct vmp_service *service, const struct vmpolicy_trace *request)
{
	struct vmp_tracer *tracer;
	int fd;

	if (request->flags || request->reserved || request->window < VMPOLICY_TRACE_MIN_WINDOW ||
	    request->window > VMPOLICY_TRACE_MAX_WINDOW)
		return -EINVAL;
	tracer = kvzalloc(sizeof(*tracer), GFP_KERNEL_ACCOUNT);
	if (!tracer)
		return -ENOMEM;
	tracer->window = request->window;
	init_waitqueue_head(&tracer->wait);
	mutex_init(&tracer->read_lock);
	spin_lock_init(&tracer->write_lock);
	INIT_KFIFO(tracer->references);

	if (READ_ONCE(service->tracing) != VMP_TRACING_POSSIBLE ||
	    cmpxchg(&service->tracer, NULL, tracer)) {
		kvfree(tracer);
		return -EBUSY;
	}
	/* If a first fault wins this race, the unused tracer is freed with the service. */
	if (cmpxchg(&service->tracing, VMP_TRACING_POSSIBLE, VMP_TRACING_ON) !=
	    VMP_TRACING_POSSIBLE)
		return -EBUSY;
	fd = anon_inode_getfd("[vmpolicy-trace]", &tracer_operations, vmp_service_get(service),
			      O_RDONLY | O_CLOEXEC);
	if (fd < 0) {
		end_trace(service, false);
		vmp_service_put(service);
	}
	return fd;
}

static void add_window(struct vmp_space *space, struct vmp_tracer *tracer)
{
	struct vmp_window *window;

	window = kmalloc(struct_size(window, pages, tracer->window), GFP_KERNEL_ACCOUNT);
	if (!window)
		return;
	window->oldest = 0;
	memset_l(window->pages, VMP_NO_INDEX, tracer->window);

	mutex_lock(&space->region->lock);
	if (!space->window) {
		window->number = atomic_fetch_inc(&tracer->spaces);
		WRITE_ONCE(space->window, window);
		window = NULL;
	}
	mutex_unlock(&space->region->lock);
	kfree(window);
}

static bool has_room(const struct vmp_service *service, unsigned int most)
{
	return kfifo_len(&service->tracer->references) < most || !vmp_service_is_traced(service);
}

/* The fault holds locks that others may need, so no reader can make it wait for long. */
bool vmp_tracer_prepare(struct vmp_space *space, bool may_retry)
{
	struct vmp_service *service = space->region->service;
	unsigned int most = may_retry ? BEHIND : CAPACITY - BATCH;

	if (!READ_ONCE(space->window))
		add_window(space, service->tracer);
	if (wait_event_killable_timeout(service->tracer->wait, has_room(service, most),
					may_retry ? HZ / 10 : HZ))
		return true;
	if (!may_retry)
		end_trace(service, true);
	return !may_retry;
}

static pgoff_t enter_window(struct vmp_window *window, unsigned int size, pgoff_t index)
{
	for (unsigned int i = 0; i < size; i++)
		if (window->pages[i] == index)
			return VMP_NO_INDEX;
	swap(window->pages[window->oldest], index);
	window->oldest = (window->oldest + 1) % size;
	return index;
}

pgoff_t vmp_tracer_log(struct vmp_space *space, pgoff_t index, bool write)
{
	struct vmp_service *service = space->region->service;
	struct vmpolicy_reference reference = { .index = index, .write = write };
	struct vmp_tracer *tracer = service->tracer;
	bool logged = false, batch_is_full = false;

	lockdep_assert_held(&space->region->lock);
	if (space->window) {
		reference.space = space->window->number;
		spin_lock(&tracer->write_lock);
		logged = kfifo_put(&tracer->references, reference);
		batch_is_full = kfifo_len(&tracer->references) == BATCH;
		spin_unlock(&tracer->write_lock);
	}
	if (!logged) {
		end_trace(service, true);
		return VMP_NO_INDEX;
	}
	if (batch_is_full)
		wake_up_all(&tracer->wait);
	return enter_window(space->window, tracer->window, index);
}
