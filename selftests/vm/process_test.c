// SPDX-License-Identifier: GPL-2.0
// selftest: smp each-kernel
/* Futexes, exec and passed descriptors, while eviction runs. */
#include <linux/futex.h>
#include <spawn.h>
#include <sys/socket.h>
#include <sys/syscall.h>

#include "lib/harness.h"

#define COUNT 64

struct waiter {
	uint32_t *word;
	int flags;
};

static void *wait_on_futex(void *argument)
{
	const struct waiter *waiter = argument;
	struct timespec timeout = { .tv_sec = 2 * PATIENCE_SECONDS };

	must(syscall(SYS_futex, waiter->word, FUTEX_WAIT | waiter->flags, 7, &timeout));
	return NULL;
}

/* Moving a waiter onto its own futex counts it and leaves it asleep. */
static long count_waiters(const struct waiter *waiter)
{
	return must(syscall(SYS_futex, waiter->word, FUTEX_CMP_REQUEUE | waiter->flags, 0, 1,
			    waiter->word, 7));
}

/* The waiter went to sleep on one frame, and is woken through another. */
static long wake_after_eviction(int fd, const struct waiter *waiter)
{
	if (!eventually(count_waiters(waiter) == 1))
		die("nobody waits on the futex");
	page_out(fd, (struct page *)waiter->word, 1);
	return syscall(SYS_futex, waiter->word, FUTEX_WAKE | waiter->flags, 1);
}

VM_FIXTURE(process);
FOR_SHARED_AND_PRIVATE(process);

VM_TEST(process, futexes_between_threads)
{
	const int flags[] = { FUTEX_PRIVATE_FLAG, 0 };
	int fd = region_open();
	uint32_t *word = (uint32_t *)map(fd, 1, variant->kind);

	start_eviction(fd);
	*word = 7;
	for (size_t i = 0; i < ARRAY_SIZE(flags); i++) {
		struct waiter waiter = { word, flags[i] };
		pthread_t thread = thread_start(wait_on_futex, &waiter);

		ASSERT_EQ(1, wake_after_eviction(fd, &waiter));
		thread_join(thread);
	}
}

VM_TEST(process, a_futex_reaches_a_child_only_if_shared)
{
	int fd = region_open();
	struct waiter waiter = { (uint32_t *)map(fd, 1, variant->kind), 0 };
	pid_t child;

	start_eviction(fd);
	*waiter.word = 7;
	child = child_fork();
	if (!child) {
		pthread_t thread = thread_start(wait_on_futex, &waiter);

		if (variant->kind == MAP_PRIVATE && eventually(count_waiters(&waiter) == 1))
			raise(SIGSTOP);
		_exit(!!thread_join(thread));
	}
	if (variant->kind == MAP_SHARED) {
		ASSERT_EQ(1, wake_after_eviction(fd, &waiter));
		EXPECT_EQ(0, child_wait(child));
	} else {
		ASSERT_TRUE(eventually(task_state(child) == 'T'));
		must(kill(child, SIGCONT));
		for (int i = 0; i < 10; i++) {
			usleep(10000);
			EXPECT_EQ(0, syscall(SYS_futex, waiter.word, FUTEX_WAKE, 1));
		}
		EXPECT_TRUE(child_dies_when_killed(child));
	}
}

VM_TEST(process, exec_with_its_arguments_in_stored_pages)
{
	int fd = region_open();
	struct page *pages = map_filled(fd, COUNT, variant->kind, MIXED(1));
	char *script = (char *)map_at(NULL, fd, COUNT, 1, variant->kind);
	char *const arguments[] = { "sh", "-c", script, NULL };
	pid_t child;

	start_eviction(fd);
	strcpy(script, "exit 42");
	page_out(fd, (struct page *)script, 1);
	child = child_fork();
	if (!child)
		must(execv("/bin/sh", arguments));
	EXPECT_EQ(42, child_wait(child));

	/* This child borrows the address space instead. */
	page_out(fd, (struct page *)script, 1);
	mark_events();
	ASSERT_EQ(0, posix_spawn(&child, "/bin/sh", NULL, NULL, arguments, environ));
	EXPECT_EQ(42, child_wait(child));
	EXPECT_EQ(0, events("snapshots"));
	EXPECT_EQ(1, counter("regions"));
	EXPECT_TRUE(holds(pages, COUNT, MIXED(1)));
}

/* Sends `fd`, or with -1 receives one. */
static int pass_descriptor(int socket, int fd)
{
	union {
		struct cmsghdr header;
		char room[CMSG_SPACE(sizeof(int))];
	} control = { .header = { CMSG_LEN(sizeof(int)), SOL_SOCKET, SCM_RIGHTS } };
	char byte = 0;
	struct msghdr message = {
		.msg_iov = &(struct iovec){ &byte, 1 },
		.msg_iovlen = 1,
		.msg_control = &control,
		.msg_controllen = sizeof(control),
	};

	memcpy(CMSG_DATA(&control.header), &fd, sizeof(fd));
	must(fd < 0 ? recvmsg(socket, &message, 0) : sendmsg(socket, &message, 0));
	memcpy(&fd, CMSG_DATA(&control.header), sizeof(fd));
	return fd;
}

VM_TEST(process, a_descriptor_passed_over_a_socket)
{
	bool shared = variant->kind == MAP_SHARED;
	struct page *address = map_anonymous(COUNT);
	int sockets[2], fd;
	pid_t child;

	must(socketpair(AF_UNIX, SOCK_STREAM, 0, sockets));
	child = child_fork();
	if (!child) {
		/* At the very address where the sender has its own. */
		fd = pass_descriptor(sockets[1], -1);
		map_at(address, fd, 0, COUNT, variant->kind | MAP_FIXED);
		EXPECT_EQ(stats_of(fd).region, private_stats_of(fd).region);
		EXPECT_TRUE(holds(address, COUNT, shared ? MIXED(1) : ZEROES));
		fill(address, COUNT, MIXED(2));
		_exit(0);
	}
	fd = region_open();
	start_eviction(fd);
	fill(map_at(address, fd, 0, COUNT, variant->kind | MAP_FIXED), COUNT, MIXED(1));
	pass_descriptor(sockets[0], fd);
	EXPECT_EQ(0, child_wait(child));
	EXPECT_TRUE(holds(address, COUNT, shared ? MIXED(2) : MIXED(1)));
}

VM_TEST_MAIN
