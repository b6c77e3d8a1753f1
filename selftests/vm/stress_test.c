// SPDX-License-Identifier: GPL-2.0
// selftest: smp sanitizer
/*
 * Everything at once, at random, against a model: see lib/stress.h.
 *
 * VMPOLICY_STRESS_SECONDS says for how long. VMPOLICY_STRESS_SEED repeats each
 * actor's choices, though not how the threads interleave.
 */
#include <sys/random.h>

#include "lib/harness.h"
#include "lib/stress.h"

/* An actor that makes no step for this long is taken to hang. */
#define HANG_SECONDS	(3 * PATIENCE_SECONDS)
#define REPORT_SECONDS	60

static uint64_t seed;

static void __attribute__((constructor)) choose_seed(void)
{
	uint32_t fresh;

	must(getrandom(&fresh, sizeof(fresh), GRND_INSECURE));
	seed = number_from_environment("VMPOLICY_STRESS_SEED", fresh);
}

static int stress_seconds(void)
{
	return number_from_environment("VMPOLICY_STRESS_SECONDS", 10);
}

struct supervisor {
	struct stress *stress;
	uint64_t random;
	pid_t processes[STRESS_PROCESSES];
	uint64_t seeds[STRESS_PROCESSES];
	size_t kills;
	uint64_t progress[STRESS_ACTORS];
	double progress_time[STRESS_ACTORS];
	double doomed_at[STRESS_PROCESSES];	/* 0 unless a kill is due */
};

static void start_process(struct supervisor *supervisor, int number)
{
	uint64_t process_seed = random_next(&supervisor->seeds[number]);

	supervisor->processes[number] = child_fork();
	if (supervisor->processes[number])
		return;
	cgroup_join(getpid());
	stress_process(supervisor->stress, number, process_seed);
}

static void doom(struct supervisor *supervisor, int number)
{
	if (!supervisor->doomed_at[number])
		supervisor->doomed_at[number] = wall_seconds();
}

static void signal_a_process(struct supervisor *supervisor)
{
	int number = random_below(&supervisor->random, STRESS_PROCESSES);
	pid_t process = supervisor->processes[number];

	if (random_below(&supervisor->random, 2)) {
		must(kill(process, SIGSTOP));
		usleep(20000);
		must(kill(process, SIGCONT));
	} else {
		doom(supervisor, number);
	}
}

/* A kill would hide a hang, so it waits until every actor of the process has moved. */
static void restart_if_doomed(struct supervisor *supervisor, int number)
{
	double doomed_at = supervisor->doomed_at[number];

	if (!doomed_at)
		return;
	for (int i = 0; i < STRESS_THREADS; i++)
		if (supervisor->progress_time[number * STRESS_THREADS + i] <= doomed_at)
			return;
	if (!child_dies_when_killed(supervisor->processes[number]))
		die("process %d does not die of SIGKILL", supervisor->processes[number]);
	supervisor->doomed_at[number] = 0;
	supervisor->kills++;
	start_process(supervisor, number);
}

static void watch_progress(struct supervisor *supervisor)
{
	double now = wall_seconds();

	for (int i = 0; i < STRESS_ACTORS; i++) {
		uint64_t progress = supervisor->stress->progress[i];

		if (progress != supervisor->progress[i] || !supervisor->progress_time[i]) {
			supervisor->progress[i] = progress;
			supervisor->progress_time[i] = now;
		}
		if (now - supervisor->progress_time[i] > HANG_SECONDS) {
			dprintf(STDERR_FILENO, "%s", read_file("/proc/vmpolicy/regions"));
			die("actor %d, of process %d, hangs", i,
			    supervisor->processes[i / STRESS_THREADS]);
		}
	}
}

static bool everything_was_tried(const struct supervisor *supervisor)
{
	for (size_t i = 0; stress_operations[i].name; i++)
		if (!supervisor->stress->performed[i])
			return false;
	return supervisor->kills && events("pages_overflowed");
}

static void report(const struct supervisor *supervisor, double seconds)
{
	char line[400];
	int length = 0;

	for (size_t i = 0; stress_operations[i].name; i++)
		length += snprintf(line + length, sizeof(line) - length, " %s %lu,",
				   stress_operations[i].name, supervisor->stress->performed[i]);
	note("%.0f s:%s restart %zu", seconds, line, supervisor->kills);
	note("%lu major faults, %lu evictions, %lu suspensions; %lu pages overflowed, %lu swapped in",
	     events("faults_major"), events("evictions"), events("suspensions"),
	     events("pages_overflowed"), number_in_file("/proc/vmstat", "pswpin "));
}

static void supervise(struct supervisor *supervisor)
{
	double start = wall_seconds(), elapsed = 0, next_report = REPORT_SECONDS;
	int seconds = stress_seconds();

	/* A short run on a slow machine goes on until it has done a little of everything. */
	while (!supervisor->stress->failed &&
	       (elapsed < seconds ||
		(!everything_was_tried(supervisor) && elapsed < seconds + HANG_SECONDS))) {
		usleep(20000);
		watch_progress(supervisor);
		for (int i = 0; i < STRESS_PROCESSES; i++)
			restart_if_doomed(supervisor, i);
		if (random_below(&supervisor->random, 24))
			stress_meddle(supervisor->stress, &supervisor->random);
		else
			signal_a_process(supervisor);
		elapsed = wall_seconds() - start;
		if (elapsed >= seconds && !supervisor->kills)
			doom(supervisor, 0);
		if (elapsed >= next_report) {
			report(supervisor, elapsed);
			next_report += REPORT_SECONDS;
		}
	}
	report(supervisor, elapsed);
}

static void clean_up(void)
{
	/* The seed is printed at the end as well, where a reader of a failure looks. */
	note("VMPOLICY_STRESS_SEED=%lu", seed);
	cgroup_remove();
	swap_stop();
}

VM_FIXTURE_UNDOING(stress, clean_up());

TEST_F_TIMEOUT(stress, agrees_with_the_model, stress_seconds() + 3 * HANG_SECONDS)
{
	struct supervisor supervisor = { .random = seed };
	struct stress *stress = shared_memory(sizeof(*stress));

	note("VMPOLICY_STRESS_SEED=%lu", seed);
	cgroup_create();
	set_pool_frames(512);
	set_parameters("turn_ms=50 tau_ms=100 tick_ms=10");
	stress->shared_fd = region_open();
	stress->disk = open_direct_disk(BYTES(STRESS_ACTORS * LONGEST_RANGE));
	supervisor.stress = stress;
	for (int i = 0; i < STRESS_PROCESSES; i++) {
		supervisor.seeds[i] = random_next(&supervisor.random);
		start_process(&supervisor, i);
	}
	supervise(&supervisor);
	ASSERT_FALSE(stress->failed);

	stress->stop = true;
	for (int i = 0; i < STRESS_PROCESSES; i++)
		EXPECT_EQ(0, child_wait(supervisor.processes[i]));
	EXPECT_FALSE(stress->failed);
	EXPECT_TRUE(everything_was_tried(&supervisor));
	EXPECT_GT(events("faults_major"), 0);
}

VM_TEST_MAIN
