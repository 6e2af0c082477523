/* SPDX-License-Identifier: GPL-2.0 */
#ifndef SELFTESTS_MUST_H
#define SELFTESTS_MUST_H

#include <stdio.h>
#include <stdlib.h>

/* An assertion for helpers, threads and children: it ends the process, and fails its test. */
#define must(condition) do {								\
	if (!(condition)) {								\
		fprintf(stderr, "# %s:%d: must(%s): %m\n", __FILE__, __LINE__, #condition); \
		abort();								\
	}										\
} while (0)

#endif
