/* SPDX-License-Identifier: GPL-2.0 */
/* Declares the subcommands, which main() calls and whose result is the exit status. */
#ifndef CLI_COMMANDS_H
#define CLI_COMMANDS_H

/**
 * cmd_run() - run a program with its heap in a region
 * @argc: the number of arguments
 * @argv: the arguments, starting with the subcommand's name
 *
 * Return: the program's exit status, EXIT_USAGE, or one of those in run/program.h.
 */
int cmd_run(int argc, char **argv);

/**
 * cmd_stat() - print the module's counters
 * @argc: the number of arguments
 * @argv: the arguments, starting with the subcommand's name
 *
 * Return: an exit status. The cause of a failure has been printed.
 */
int cmd_stat(int argc, char **argv);

/**
 * cmd_set() - show or change module parameters or a region's settings
 * @argc: the number of arguments
 * @argv: the arguments, starting with the subcommand's name
 *
 * Return: an exit status. The cause of a failure has been printed.
 */
int cmd_set(int argc, char **argv);

/**
 * cmd_top() - show the pool, the store and the regions, live
 * @argc: the number of arguments
 * @argv: the arguments, starting with the subcommand's name
 *
 * Return: an exit status. The cause of a failure has been printed.
 */
int cmd_top(int argc, char **argv);

/**
 * cmd_record() - sample a program into a recording
 * @argc: the number of arguments
 * @argv: the arguments, starting with the subcommand's name
 *
 * Return: an exit status, which is the program's if this command started one.
 */
int cmd_record(int argc, char **argv);

/**
 * cmd_report() - recommend a limit from a recording
 * @argc: the number of arguments
 * @argv: the arguments, starting with the subcommand's name
 *
 * Return: an exit status. The cause of a failure has been printed.
 */
int cmd_report(int argc, char **argv);

/**
 * cmd_sim() - run a trace through the simulator
 * @argc: the number of arguments
 * @argv: the arguments, starting with the subcommand's name
 *
 * Return: an exit status. The cause of a failure has been printed.
 */
int cmd_sim(int argc, char **argv);

/**
 * cmd_replay() - play a trace against the device
 * @argc: the number of arguments
 * @argv: the arguments, starting with the subcommand's name
 *
 * Return: an exit status. The cause of a failure has been printed.
 */
int cmd_replay(int argc, char **argv);

/**
 * cmd_bench() - measure vmpolicy beside the kernel's own paging
 * @argc: the number of arguments
 * @argv: the arguments, starting with the subcommand's name
 *
 * Return: an exit status. The cause of a failure has been printed.
 */
int cmd_bench(int argc, char **argv);

#endif /* CLI_COMMANDS_H */
