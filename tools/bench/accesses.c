// SPDX-License-Identifier: GPL-2.0
/*
 * Drives the generated workloads. Each thread fills its pages from the corpus, makes its
 * references while the clock runs, and then checks every byte. A page's first word, its
 * stamp, says which page it is and how often it was written.
 */
#include <pthread.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/prctl.h>
#include <sys/resource.h>
#include <unistd.h>

#include "bench/run.h"
#include "trace/trace.h"
#include "util/message.h"
#include "util/units.h"

/* Without faults the references take almost no time, so they are repeated to last many ticks. */
#define FITTING_PASSES	1500

struct worker {
	struct run *run;
	pthread_barrier_t *barrier;
	pthread_t thread;
	unsigned char *memory;
	size_t page_size;		/* kept here, so that a timed reference makes no call */
	int device;			/* or -1 */
	uint32_t first_page, pages;
	size_t count;
	uint32_t *refs;
	uint32_t *writes;		/* by page */
	uint32_t *latencies;		/* by reference, in ns */
	size_t faults;
};

static volatile uint64_t *stamp_of(const struct worker *worker, uint32_t page)
{
	return (volatile uint64_t *)(worker->memory + page * worker->page_size);
}

static uint64_t expected_stamp(const struct worker *worker, uint32_t page)
{
	return (uint64_t)(worker->first_page + page) << 32 | worker->writes[page];
}

static const unsigned char *source_of(const struct worker *worker, uint32_t page)
{
	const struct bench *bench = worker->run->bench;
	size_t offset = (worker->first_page + page) * worker->page_size;

	return bench->corpus + offset % bench->corpus_size;
}

static void exit_wrong_data(const struct worker *worker, uint32_t page)
{
	cli_error("page %u holds wrong data", worker->first_page + page);
	_exit(EXIT_WRONG);
}

static void fill_pages(const struct worker *worker)
{
	for (uint32_t page = 0; page < worker->pages; page++) {
		memcpy(worker->memory + page * worker->page_size, source_of(worker, page),
		       worker->page_size);
		*stamp_of(worker, page) = expected_stamp(worker, page);
	}
}

/* The check runs backwards, to begin with the pages that are likeliest to be resident. */
static void verify_pages(const struct worker *worker)
{
	const size_t skip = sizeof(uint64_t);

	for (uint32_t page = worker->pages; page--;)
		if (*stamp_of(worker, page) != expected_stamp(worker, page) ||
		    memcmp(worker->memory + page * worker->page_size + skip,
			   source_of(worker, page) + skip, worker->page_size - skip))
			exit_wrong_data(worker, page);
}

static void access_page(const struct worker *worker, uint32_t ref)
{
	uint32_t page = trace_ref_page(ref);

	if (trace_ref_is_write(ref)) {
		worker->writes[page]++;
		*stamp_of(worker, page) = expected_stamp(worker, page);
	} else if (*stamp_of(worker, page) != expected_stamp(worker, page)) {
		exit_wrong_data(worker, page);
	}
}

static size_t faults_so_far(void)
{
	struct rusage usage;

	getrusage(RUSAGE_THREAD, &usage);
	return usage.ru_minflt + usage.ru_majflt;
}

static void access_timing_each(struct worker *worker)
{
	size_t faults = faults_so_far();
	uint64_t before = monotonic_ns();

	for (size_t i = 0; i < worker->count; i++) {
		uint64_t after;

		access_page(worker, worker->refs[i]);
		after = monotonic_ns();
		worker->latencies[i] = after - before < UINT32_MAX ? after - before : UINT32_MAX;
		before = after;
	}
	worker->faults = faults_so_far() - faults;
}

static void access_repeatedly(const struct worker *worker)
{
	for (int pass = 0; pass < FITTING_PASSES; pass++)
		for (size_t i = 0; i < worker->count; i++)
			access_page(worker, worker->refs[i]);
}

static void page_out(const struct worker *worker)
{
	size_t size = worker->pages * worker->page_size;

	if (worker->device < 0 && madvise(worker->memory, size, MADV_PAGEOUT))
		_exit(cli_error("cannot page out: %m"));
	if (worker->device >= 0 &&
	    vmpolicy_advise(worker->device, worker->memory, size, VMPOLICY_ADVISE_PAGEOUT))
		_exit(cli_library_error());
}

static void fork_idle_child(void)
{
	pid_t parent = getpid(), child = fork();

	if (child < 0)
		_exit(cli_error("cannot fork: %m"));
	if (!child && !prctl(PR_SET_PDEATHSIG, SIGKILL) && getppid() == parent)
		pause();
	if (!child)
		_exit(EXIT_SUCCESS);
}

/* When all workers have arrived the first calls @action, and then all go on. */
static void sync_workers(const struct worker *worker, void (*action)(struct run *run))
{
	pthread_barrier_wait(worker->barrier);
	if (!worker->first_page)
		action(worker->run);
	pthread_barrier_wait(worker->barrier);
}

/* Shared memory is unmapped after a fork. Mapping it now keeps those faults out of the timing. */
static void map_bookkeeping(const struct worker *worker)
{
	madvise(worker->refs, worker->count * sizeof(*worker->refs), MADV_POPULATE_READ);
	madvise(worker->writes, worker->pages * sizeof(*worker->writes), MADV_POPULATE_WRITE);
	madvise(worker->latencies, worker->count * sizeof(*worker->latencies), MADV_POPULATE_WRITE);
}

static void *worker_main(void *argument)
{
	struct worker *worker = argument;
	enum purpose purpose = worker->run->workload->purpose;

	map_bookkeeping(worker);
	fill_pages(worker);
	sync_workers(worker, run_start);
	if (purpose == FOR_STORE)
		page_out(worker);
	else if (purpose == FOR_FORKING)
		fork_idle_child();
	else if (purpose == FOR_FITTING)
		access_repeatedly(worker);
	else
		access_timing_each(worker);
	sync_workers(worker, run_stop);
	verify_pages(worker);
	return NULL;
}

static int run_process(struct worker *workers, unsigned int threads)
{
	size_t slice = workers->pages * workers->page_size;
	bool on_device = workers->run->testbed.side->kind == SIDE_VMPOLICY;
	int device = on_device ? vmpolicy_open() : -1;
	unsigned char *memory;

	if (on_device && device < 0)
		return cli_library_error();
	memory = mmap(NULL, threads * slice, PROT_READ | PROT_WRITE,
		      MAP_PRIVATE | (on_device ? 0 : MAP_ANONYMOUS), device, 0);
	if (memory == MAP_FAILED)
		return cli_error("cannot map the data: %m");
	for (unsigned int i = 0; i < threads; i++) {
		workers[i].memory = memory + i * slice;
		workers[i].device = device;
		if (i && pthread_create(&workers[i].thread, NULL, worker_main, &workers[i]))
			return cli_error("cannot start a thread");
	}
	worker_main(workers);
	for (unsigned int i = 1; i < threads; i++)
		pthread_join(workers[i].thread, NULL);
	return EXIT_SUCCESS;
}

static int slowest_first(const void *a, const void *b)
{
	uint32_t left = *(const uint32_t *)a, right = *(const uint32_t *)b;

	return (left < right) - (left > right);
}

/* The kernel only counts faults, so that many of the slowest references are taken to be them. */
static void summarise_latencies(struct run *run, const struct worker *workers, unsigned int count)
{
	double *figures = run->measurement.figures;
	size_t all = count * workers->count, faults = 0;
	uint32_t *sorted = run_alloc_shared(all * sizeof(*sorted));

	for (unsigned int i = 0; i < count; i++) {
		memcpy(sorted + i * workers->count, workers[i].latencies,
		       workers->count * sizeof(*sorted));
		faults += workers[i].faults < workers->count ? workers[i].faults : workers->count;
	}
	if (faults) {
		size_t median = faults / 2, p99 = faults / 100;

		qsort(sorted, all, sizeof(*sorted), slowest_first);
		figures[FIGURE_MEDIAN_NS] = sorted[median];
		figures[FIGURE_P99_NS] = sorted[p99];
		figures[FIGURE_WORST_NS] = sorted[0];
	}
}

static pthread_barrier_t *make_barrier(unsigned int count)
{
	pthread_barrier_t *barrier = run_alloc_shared(sizeof(*barrier));
	pthread_barrierattr_t attributes;

	pthread_barrierattr_init(&attributes);
	pthread_barrierattr_setpshared(&attributes, PTHREAD_PROCESS_SHARED);
	pthread_barrier_init(barrier, &attributes, count);
	return barrier;
}

int drive_accesses(struct run *run)
{
	const struct workload *workload = run->workload;
	unsigned int processes = workload->processes ?: 1, threads = workload->threads ?: 1;
	unsigned int count = processes * threads;
	struct worker *workers = run_alloc_shared(count * sizeof(*workers));
	pthread_barrier_t *barrier = make_barrier(count);
	int status;

	for (unsigned int i = 0; i < count; i++) {
		struct worker *worker = &workers[i];
		struct pattern_spec spec = {
			.pattern = workload->patterns[i / threads],
			.pages = run->data / vmpolicy_page_size() / count,
			.write_percent = workload->write_percent,
			.seed = i,
		};

		worker->run = run;
		worker->barrier = barrier;
		worker->page_size = vmpolicy_page_size();
		worker->first_page = i * spec.pages;
		worker->pages = spec.pages;
		worker->count = run->bench->references / count;
		worker->refs = run_alloc_shared(worker->count * sizeof(*worker->refs));
		worker->writes = run_alloc_shared(worker->pages * sizeof(*worker->writes));
		worker->latencies = run_alloc_shared(worker->count * sizeof(*worker->latencies));
		if (pattern_generate(&spec, worker->refs, worker->count))
			return EXIT_FAILURE;
	}
	for (unsigned int i = 0; i < processes; i++)
		if (!run_fork(run))
			_exit(run_process(&workers[i * threads], threads));
	status = run_wait();
	if (!status)
		summarise_latencies(run, workers, count);
	return status;
}
