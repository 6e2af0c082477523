// SPDX-License-Identifier: GPL-2.0
#include <errno.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

#include "clock.h"
#include "log.h"

#define BURST		20
#define BURST_NS	(60 * NS_PER_S)

bool log_verbose;

/* systemd names the stream, since a child may have inherited only the variable. */
static bool to_journal(void)
{
	const char *stream = getenv("JOURNAL_STREAM");
	unsigned long long device, inode;
	struct stat st;

	return stream && sscanf(stream, "%llu:%llu", &device, &inode) == 2 &&
	       !fstat(STDERR_FILENO, &st) && st.st_dev == device && st.st_ino == inode;
}

void log_line(int priority, const char *format, ...)
{
	int saved = errno;
	char text[1024];
	va_list args;

	if (priority == LOG_DEBUG && !log_verbose)
		return;

	va_start(args, format);
	vsnprintf(text, sizeof(text), format, args);
	va_end(args);

	/* A peer's text must not forge a line or drive the terminal. */
	for (char *c = text; *c; c++) {
		if ((unsigned char)*c < ' ' || *c == 0x7f)
			*c = '?';
	}

	if (to_journal())
		fprintf(stderr, "<%d>%s\n", priority, text);
	else
		fprintf(stderr, "%s: %s\n", program_invocation_short_name, text);
	errno = saved;
}

bool log_allowed(void)
{
	static unsigned int count;
	static uint64_t until_ns;
	uint64_t now_ns = clock_now_ns();

	if (now_ns >= until_ns) {
		until_ns = now_ns + BURST_NS;
		count = 0;
	}
	if (count == BURST)
		log_warning("too many warnings; leaving out the rest for up to a minute");
	return count++ < BURST;
}
