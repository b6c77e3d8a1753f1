// SPDX-License-Identifier: GPL-2.0
// selftest: each-kernel
/* gdb and core dumps see resident and stored pages alike. */
#include <elf.h>
#include <sys/resource.h>
#include <sys/stat.h>

#include "lib/harness.h"

#define CORE_DIRECTORY	"/tmp"
#define CORE_FILE	CORE_DIRECTORY "/core"
#define DUMP_FILE	"/tmp/vmpolicy-gdb-dump"
#define COUNT		32

VM_FIXTURE_UNDOING(gdb, unlink(DUMP_FILE));

VM_TEST(gdb, reads_and_writes_both_kinds_of_mapping)
{
	struct page *pages = map_anonymous(2 * COUNT), *dump = map_anonymous(2 * COUNT);
	struct steps *steps = steps_new();
	pid_t target = child_fork();
	FILE *gdb;

	if (!target) {
		int fd = region_open();

		map_at(pages, fd, 0, COUNT, MAP_SHARED | MAP_FIXED);
		map_at(pages + COUNT, fd, 0, COUNT, MAP_PRIVATE | MAP_FIXED);
		fill(pages, 2 * COUNT, MIXED(1));
		page_out(fd, pages + COUNT / 2, COUNT);
		step_announce(steps, 1);
		while (steps->reached < 2)
			usleep(50000);
		page_out(fd, pages, 2 * COUNT);
		_exit(peek(pages + COUNT - 1) != 1 || peek(pages + COUNT) != 2);
	}
	step_await(steps, 1);
	gdb = popen("gdb -nx -q -readnever -iex 'set auto-solib-add off' >/dev/null 2>&1", "w");
	ASSERT_NE(NULL, gdb);
	fprintf(gdb, "attach %d\n", target);
	fprintf(gdb, "dump memory " DUMP_FILE " %p %p\n", pages, pages + 2 * COUNT);
	fprintf(gdb, "set *(long *)%p = 1\n", pages + COUNT - 1);
	fprintf(gdb, "set *(long *)%p = 2\n", pages + COUNT);
	fprintf(gdb, "detach\n");
	ASSERT_EQ(0, pclose(gdb));
	must(read(must(open(DUMP_FILE, O_RDONLY)), dump, BYTES(2 * COUNT)));
	EXPECT_TRUE(holds(dump, 2 * COUNT, MIXED(1)));
	step_announce(steps, 2);
	EXPECT_EQ(0, child_wait(target));
}

static bool core_holds(int core, const struct page *address, uint64_t tag)
{
	Elf64_Phdr segment;
	Elf64_Ehdr header;
	struct page page;

	must(pread(core, &header, sizeof(header), 0));
	for (int i = 0; i < header.e_phnum; i++) {
		uint64_t offset;

		must(pread(core, &segment, sizeof(segment), header.e_phoff + i * sizeof(segment)));
		offset = (uintptr_t)address - segment.p_vaddr;
		if (segment.p_type == PT_LOAD && offset < segment.p_filesz)
			return pread(core, &page, sizeof(page), segment.p_offset + offset) > 0 &&
			       holds(&page, 1, tag);
	}
	note("the core has nothing at %p", address);
	return false;
}

VM_FIXTURE_UNDOING(core, unlink(CORE_FILE));
FOR_SHARED_AND_PRIVATE(core);

VM_TEST(core, has_the_written_pages_and_the_holes_cost_nothing)
{
	const size_t count = scaled(PAGES(32 * MIB)), stride = count / COUNT;
	struct page *pages = map_anonymous(count);
	int fd = region_open(), core;
	struct stat file;
	pid_t child;

	if (strcmp(read_file("/proc/sys/kernel/core_pattern") ?: "", "core\n"))
		SKIP(return, "core_pattern is not the kernel's default");
	set_pool_frames(COUNT / 2);
	child = child_fork();
	if (!child) {
		map_at(pages, fd, 0, count, variant->kind | MAP_FIXED);
		/* After a read, the kernel does not notice that a private mapping is written to. */
		for (size_t i = 0; i < count; i += stride) {
			touch(pages + i, 1);
			fill(pages + i, 1, MIXED(1) + i);
		}
		must(chdir(CORE_DIRECTORY));
		must(setrlimit(RLIMIT_CORE, &(struct rlimit){ RLIM_INFINITY, RLIM_INFINITY }));
		raise(SIGQUIT);
		_exit(0);
	}
	ASSERT_EQ(-SIGQUIT, child_wait(child));

	core = must(open(CORE_FILE, O_RDONLY));
	for (size_t i = 0; i < count; i += stride) {
		ASSERT_TRUE(core_holds(core, pages + i, MIXED(1) + i));
		ASSERT_TRUE(core_holds(core, pages + i + 1, ZEROES));
	}
	EXPECT_EQ(COUNT, stats_of(fd).peak_touched);
	must(fstat(core, &file));
	EXPECT_LT((size_t)file.st_blocks * 512, BYTES(count) / 2);
}

VM_TEST_MAIN
