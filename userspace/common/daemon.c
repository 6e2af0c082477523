// SPDX-License-Identifier: GPL-2.0
#include <errno.h>
#include <getopt.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "daemon.h"
#include "log.h"

#define EXIT_USAGE	2
#define ACTIONS_MAX	8
#define FIRST_ACTION	0x100	/* as getopt's value */

struct run {
	const struct daemon *daemon;
	const char *path;
	struct event_base *base;
	struct rtu_config *next;	/* why the loop ended, if not for good */
};

void *daemon_need(void *pointer)
{
	if (!pointer) {
		log_error("out of memory");
		exit(EXIT_FAILURE);
	}
	return pointer;
}

void daemon_free_event(struct event *event)
{
	if (event)
		event_free(event);
}

static void show_usage(const struct daemon *daemon)
{
	const char *name = program_invocation_short_name;

	printf("Usage: %s [OPTION...]\n%s\n\n", name, daemon->summary);
	printf("  -c, --config FILE    the file with the [%s] section (default: %s)\n",
	       daemon->section, "$RTU_CONFIG, or /etc/rtu/rtu.ini");
	puts("  -v, --verbose        log more");
	for (const struct daemon_action *a = daemon->actions; a && a->name; a++)
		printf("      --%-14s %s\n", a->name, a->help);
	puts("  -h, --help           show this text");
	puts("  -V, --version        show the version");
	printf("\nExample:\n  %s -c plant.ini\n\nSee %s(8).\n", name, name);
}

/* Returns the action that was asked for, or NULL. */
static const struct daemon_action *parse_options(struct run *run, int argc, char **argv)
{
	const struct daemon_action *actions = run->daemon->actions, *action = NULL;
	struct option options[4 + ACTIONS_MAX + 1] = {
		{ "config", required_argument, NULL, 'c' },
		{ "verbose", no_argument, NULL, 'v' },
		{ "help", no_argument, NULL, 'h' },
		{ "version", no_argument, NULL, 'V' },
	};
	int option;

	for (int i = 0; actions && i < ACTIONS_MAX && actions[i].name; i++)
		options[4 + i] = (struct option){ .name = actions[i].name, .val = FIRST_ACTION + i };

	while ((option = getopt_long(argc, argv, "c:vhV", options, NULL)) != -1) {
		switch (option) {
		case 'c':
			run->path = optarg;
			break;
		case 'v':
			log_verbose = true;
			break;
		case 'h':
			show_usage(run->daemon);
			exit(EXIT_SUCCESS);
		case 'V':
			printf("%s %s\n", program_invocation_short_name, RTU_VERSION);
			exit(EXIT_SUCCESS);
		case '?':
			log_error("see --help for the options");
			exit(EXIT_USAGE);
		default:
			action = &actions[option - FIRST_ACTION];
		}
	}
	if (optind < argc) {
		log_error("unexpected argument '%s'; give the configuration with -c", argv[optind]);
		exit(EXIT_USAGE);
	}
	return action;
}

static struct rtu_section *own_section(const struct run *run, struct rtu_config *config)
{
	return rtu_config_section(config, run->daemon->section, NULL);
}

static struct rtu_config *load(const struct run *run)
{
	struct rtu_config *config = rtu_config_load(run->path);

	if (!config || own_section(run, config))
		return config;
	rtu_config_free(config);
	rtu_fail(ENOENT, "%s has no [%s] section; add one, as in %s(8)", rtu_config_path(run->path),
		 run->daemon->section, program_invocation_short_name);
	return NULL;
}

static void on_signal(evutil_socket_t number, short what, void *arg)
{
	struct run *run = arg;

	(void)what;
	if (number == SIGHUP) {
		run->next = load(run);
		if (!run->next || rtu_config_check(run->next) < 0) {
			log_error("not reloaded: %s", rtu_error());
			rtu_config_free(run->next);
			run->next = NULL;
			return;
		}
		log_info("reloading %s", rtu_config_file(run->next));
	}
	event_base_loopbreak(run->base);
}

/* Returns false if it could not start. */
static bool serve(struct run *run, struct rtu_config *config)
{
	void *state = daemon_need(calloc(1, run->daemon->size));
	bool started = run->daemon->start(state, run->base, own_section(run, config)) >= 0;

	if (started)
		event_base_dispatch(run->base);
	else
		log_error("%s", rtu_error());
	run->daemon->stop(state);
	free(state);
	return started;
}

static struct event_base *new_base(void)
{
	struct event_config *config = daemon_need(event_config_new());
	struct event_base *base;

	/* The default clock ticks in jiffies, and would fire timers early. */
	event_config_set_flag(config, EVENT_BASE_FLAG_PRECISE_TIMER);
	base = daemon_need(event_base_new_with_config(config));
	event_config_free(config);
	return base;
}

/* Takes over @config. */
static bool serve_until_told(struct run *run, struct rtu_config *config)
{
	static const int numbers[] = { SIGTERM, SIGINT, SIGHUP };
	struct event *signals[3];
	bool started;

	signal(SIGPIPE, SIG_IGN);
	run->base = new_base();
	for (int i = 0; i < 3; i++) {
		signals[i] = daemon_need(evsignal_new(run->base, numbers[i], on_signal, run));
		evsignal_add(signals[i], NULL);
	}

	started = serve(run, config);
	while (run->next) {
		struct rtu_config *next = run->next;

		run->next = NULL;
		if (serve(run, next)) {
			rtu_config_free(config);
			config = next;
		} else {
			log_warning("going back to the previous configuration");
			rtu_config_free(next);
			started = serve(run, config);
		}
	}

	for (int i = 0; i < 3; i++)
		event_free(signals[i]);
	event_base_free(run->base);
	rtu_config_free(config);
	return started;
}

static void on_libevent_log(int severity, const char *message)
{
	if (severity >= EVENT_LOG_WARN)
		log_limited("%s", message);
}

int daemon_main(const struct daemon *daemon, int argc, char **argv)
{
	struct run run = { .daemon = daemon };
	const struct daemon_action *action = parse_options(&run, argc, argv);
	struct rtu_config *config = NULL;
	int err;

	event_set_log_callback(on_libevent_log);
	if (!action || action->needs_section) {
		config = load(&run);
		if (!config) {
			log_error("%s", rtu_error());
			return EXIT_FAILURE;
		}
	}
	if (!action)
		return serve_until_told(&run, config) ? EXIT_SUCCESS : EXIT_FAILURE;

	err = action->run(config ? own_section(&run, config) : NULL);
	if (err >= 0 && fflush(stdout))
		err = rtu_fail(errno, "standard output: %m");
	if (err < 0)
		log_error("%s", rtu_error());
	rtu_config_free(config);
	return err < 0 ? EXIT_FAILURE : EXIT_SUCCESS;
}
