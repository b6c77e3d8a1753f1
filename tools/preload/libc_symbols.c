// SPDX-License-Identifier: GPL-2.0
/*
 * Preloading hides glibc's functions only from the usual search. A plug-in that is opened with
 * RTLD_DEEPBIND still finds glibc's free(), as does dlsym() on glibc's handle, which is how
 * Python's ctypes calls it. Either would then pass it a block from another allocator.
 *
 * So the entries in this process's copy of glibc's symbol table are changed. No code is.
 */
#include <gnu/lib-names.h>
#include <string.h>
#include <sys/mman.h>

#include "preload/libc_symbols.h"
#include "preload/preload.h"

struct link_map *libc_if_it_holds(void *function)
{
	struct link_map *library;
	const char *slash;
	Dl_info info;

	if (!dladdr1(function, &info, (void **)&library, RTLD_DL_LINKMAP))
		return NULL;
	slash = strrchr(library->l_name, '/');
	return slash && !strcmp(slash + 1, LIBC_SO) ? library : NULL;
}

/* The loader has added the library's address to the entries that hold pointers. */
static uintptr_t dynamic_entry(const struct link_map *library, int tag)
{
	const Elf64_Dyn *entry;

	for (entry = library->l_ld; entry->d_tag != DT_NULL; entry++)
		if (entry->d_tag == tag)
			return entry->d_un.d_val;
	return 0;
}

/* Symbols are matched by address, which also finds their aliases and older versions. */
static void redirect_symbols(Elf64_Sym *symbol, const Elf64_Sym *end, uintptr_t base,
			     const struct redirection *redirections)
{
	uintptr_t lowest = UINTPTR_MAX, highest = 0;
	const struct redirection *next;

	for (next = redirections; next->to; next++) {
		lowest = (uintptr_t)next->from < lowest ? (uintptr_t)next->from : lowest;
		highest = (uintptr_t)next->from > highest ? (uintptr_t)next->from : highest;
	}
	for (; symbol < end; symbol++) {
		uintptr_t address = base + symbol->st_value;

		if (address < lowest || address > highest ||
		    ELF64_ST_TYPE(symbol->st_info) != STT_FUNC)
			continue;
		for (next = redirections; next->to; next++)
			if ((uintptr_t)next->from == address)
				symbol->st_value = (uintptr_t)next->to - base;
	}
}

/*
 * The names follow the table, and take several pages. So the table's pages hold no code even
 * where they are in an executable segment, and need not be made executable again.
 */
void libc_redirect(struct link_map *libc, const struct redirection *redirections)
{
	uintptr_t table = dynamic_entry(libc, DT_SYMTAB), names = dynamic_entry(libc, DT_STRTAB);
	uintptr_t start = table & ~(vmpolicy_page_size() - 1), end = round_to_pages(names);

	if (!table || table < libc->l_addr || names < table ||
	    end > names + dynamic_entry(libc, DT_STRSZ) ||
	    syscall(SYS_mprotect, start, end - start, (long)(PROT_READ | PROT_WRITE)))
		return;
	redirect_symbols((Elf64_Sym *)table, (const Elf64_Sym *)names, libc->l_addr, redirections);
	syscall(SYS_mprotect, start, end - start, (long)PROT_READ);
}
