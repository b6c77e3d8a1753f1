/* SPDX-License-Identifier: GPL-2.0 */
/* What every test program includes: the kernel's harness, and this directory. */
#ifndef SELFTESTS_HARNESS_H
#define SELFTESTS_HARNESS_H

#include <fcntl.h>
#include <setjmp.h>

/*
 * A failed ASSERT ends its process. The harness's jump can clobber the variable
 * that tells the test from its parent, which would then not do the teardown.
 */
#undef longjmp
#define longjmp(...) abort()

#include "patient_harness.h"

#include "load.h"
#include "machine.h"
#include "module.h"
#include "stepping.h"

/*
 * A group of tests. Each starts from the parameters that the program found, and
 * fails if the module holds anything after it. `undo` runs even after a crash,
 * in another process. Children of a test may use EXPECT and ASSERT too.
 */
#define FIXTURE_DOING(name, prepare, undo)			\
	static void name##_undo(void)				\
	{							\
		undo;						\
	}							\
	FIXTURE(name) {};					\
	FIXTURE_SETUP(name)					\
	{							\
		ASSERT_TRUE(restore_parameters());		\
		prepare;					\
		mark_events();					\
	}							\
	FIXTURE_TEARDOWN_PARENT(name)				\
	{							\
		name##_undo();					\
		start_clock();					\
		EXPECT_TRUE(everything_is_released());		\
		EXPECT_TRUE(restore_parameters());		\
	}

/* Background work races with these tests, so they assert only what holds at any speed. */
#define VM_FIXTURE_UNDOING(name, undo)		FIXTURE_DOING(name, (void)0, undo)
#define VM_FIXTURE(name)			VM_FIXTURE_UNDOING(name, (void)0)

/* These start with the module's clock stopped: see stepping.h. */
#define STEPPED_FIXTURE_UNDOING(name, undo)	FIXTURE_DOING(name, stop_clock(), undo)
#define STEPPED_FIXTURE(name)			STEPPED_FIXTURE_UNDOING(name, (void)0)

/* Runs a fixture's tests twice, with the flags for mmap() in variant->kind. */
#define FOR_SHARED_AND_PRIVATE(name)					\
	FIXTURE_VARIANT(name) { int kind; };				\
	FIXTURE_VARIANT_ADD(name, shared) { .kind = MAP_SHARED };	\
	FIXTURE_VARIANT_ADD(name, private) { .kind = MAP_PRIVATE };	\
	struct takes_a_semicolon

#define VM_TEST(fixture, name) TEST_F(fixture, name)

#define VM_TEST_MAIN					\
	int main(int argc, char **argv)			\
	{						\
		save_parameters();			\
		exit(test_harness_run(argc, argv));	\
	}

#endif /* SELFTESTS_HARNESS_H */
