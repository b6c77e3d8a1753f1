/* SPDX-License-Identifier: GPL-2.0 */
/* Pointing glibc's own symbols at the functions that replace them. */
#ifndef PRELOAD_LIBC_SYMBOLS_H
#define PRELOAD_LIBC_SYMBOLS_H

#include <link.h>

/**
 * struct redirection - one function of glibc, and what replaces it
 * @from: glibc's function
 * @to: the replacement
 */
struct redirection {
	void *from, *to;
};

/**
 * libc_if_it_holds() - tell whether a function is glibc's
 * @function: the function
 *
 * Return: the loader's entry for glibc, or NULL if @function is in another library.
 */
struct link_map *libc_if_it_holds(void *function);

/**
 * libc_redirect() - have every later look-up of some of glibc's functions find others
 * @libc: the result of libc_if_it_holds()
 * @redirections: the functions, up to an entry without a replacement
 */
void libc_redirect(struct link_map *libc, const struct redirection *redirections);

/* glibc exports this, and declares it in no header. pthread_atfork() calls it. */
int __register_atfork(void (*prepare)(void), void (*parent)(void), void (*child)(void), void *dso);

#endif /* PRELOAD_LIBC_SYMBOLS_H */
