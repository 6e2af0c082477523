// SPDX-License-Identifier: GPL-2.0
/* Raising the kernel's threads that lie between a port and its program, as chrt(1) would. */
#include <err.h>
#include <fnmatch.h>
#include <glob.h>
#include <sched.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "rig.h"

#define THREADS_MAX 64

static const struct sched_param raised = { .sched_priority = 60 };

static struct {
	pid_t pid;
	int policy;
	struct sched_param param;
} threads[THREADS_MAX];
static unsigned int count;

static bool is_named(const char *path, const char *pattern)
{
	FILE *file = fopen(path, "r");
	char name[64] = "";

	if (!file)
		return false;
	if (!fgets(name, sizeof(name), file))
		name[0] = 0;
	fclose(file);
	return !fnmatch(pattern, name, 0);
}

void threads_raise(const char *pattern)
{
	glob_t found;

	if (glob("/proc/[0-9]*/comm", 0, NULL, &found))
		errx(1, "/proc has no processes");
	for (char **path = found.gl_pathv; *path; path++) {
		pid_t pid = atoi(*path + strlen("/proc/"));

		if (!is_named(*path, pattern))
			continue;
		if (count == THREADS_MAX)
			errx(1, "more than %d threads to raise", THREADS_MAX);
		threads[count].pid = pid;
		threads[count].policy = sched_getscheduler(pid);
		if (sched_getparam(pid, &threads[count++].param) ||
		    sched_setscheduler(pid, SCHED_FIFO, &raised))
			err(1, "thread %d", pid);
	}
	globfree(&found);
}

/* An idle worker may have ended meanwhile. */
void threads_restore(void)
{
	for (; count; count--)
		sched_setscheduler(threads[count - 1].pid, threads[count - 1].policy,
				   &threads[count - 1].param);
}
