/* SPDX-License-Identifier: GPL-2.0 */
/* Messages on standard error, with their priority if that is the journal. */
#ifndef COMMON_LOG_H
#define COMMON_LOG_H

#include <stdbool.h>
#include <syslog.h>

extern bool log_verbose;	/* show log_debug() */

void log_line(int priority, const char *format, ...) __attribute__((format(printf, 2, 3)));

/* For messages that a peer can provoke: false after 20 in a minute. */
bool log_allowed(void);

#define log_error(...)		log_line(LOG_ERR, __VA_ARGS__)
#define log_warning(...)	log_line(LOG_WARNING, __VA_ARGS__)
#define log_info(...)		log_line(LOG_INFO, __VA_ARGS__)
#define log_debug(...)		log_line(LOG_DEBUG, __VA_ARGS__)
#define log_limited(...)	(log_allowed() ? log_warning(__VA_ARGS__) : (void)0)

#endif
