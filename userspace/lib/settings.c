// SPDX-License-Identifier: LGPL-2.1-or-later
/* The keys of a bus. The file, the flags, the help and the status follow from this table. */
#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include <rtu/address.h>
#include <rtu/error.h>

#include "parse.h"
#include "settings.h"

#define CONFIG(name)	MBRTU_A_CONFIG_##name
#define DELAY_CHARS_MAX	1000

enum form { NUMBER, MICROS, MILLIS, BOOL, CHOICE, FORMAT, GPIO, PATH };

static const struct setting {
	const char *key;
	unsigned int id;
	enum form form;
	const char *syntax;	/* of a CHOICE: its words, in the order of their values */
	uint32_t fallback;
	const char *help;
	uint32_t min, max;
	const char *word;	/* stands for @word_value */
	uint32_t word_value;
} table[] = {
	{ "port", SETTING_PORT, PATH, "PORT", .help = "the serial port" },
	{ "baud", CONFIG(BAUD), NUMBER, "RATE", 19200, "bits a second (19200)",
	  .min = MBRTU_BAUD_MIN, .max = MBRTU_BAUD_MAX },
	{ "format", CONFIG(DATA_BITS), FORMAT, "8E1|8O1|8N1|8N2|7E1|7O1|7N2", 8,
	  .help = "data bits, parity and stop bits (8E1)" },
	{ "mode", CONFIG(MODE), CHOICE, "rtu|ascii", .help = "how frames are coded (rtu)" },
	{ "role", CONFIG(ROLE), CHOICE, "master|slave|monitor",
	  .help = "ask, answer, or only listen (master)" },
	{ "timeout", CONFIG(TIMEOUT_US), MICROS, "TIME|none", 500000,
	  "how long a reply may take to start (500ms)", .max = MBRTU_TIME_MAX_US, .word = "none" },
	{ "retries", CONFIG(RETRIES), NUMBER, "N", 2, "further tries after a failure (2)",
	  .max = MBRTU_RETRIES_MAX },
	{ "framing", CONFIG(FRAMING), CHOICE, "tolerant|strict",
	  .help = "whether a gap above t1.5 spoils a frame (tolerant)" },
	{ "echo", CONFIG(ECHO), CHOICE, "auto|no|yes",
	  .help = "whether the port hears what it sends (auto)" },
	{ "exact-t35", CONFIG(EXACT_T35), BOOL, "yes|no",
	  .help = "3.5 characters of silence above 19200 baud too, not 1750us (no)" },
	{ "frame-delay", CONFIG(FRAME_DELAY_US), MICROS, "TIME|Nchars",
	  .help = "more silence before each frame sent (0)", .max = MBRTU_TIME_MAX_US },
	{ "interval", CONFIG(INTERVAL_US), MICROS, "TIME",
	  .help = "from the start of one request to the next (0)", .max = MBRTU_TIME_MAX_US },
	{ "turnaround", CONFIG(TURNAROUND_US), MICROS, "TIME", 100000,
	  "silence after a broadcast (100ms)", .max = MBRTU_TIME_MAX_US },
	{ "guard", CONFIG(GUARD_US), MICROS, "TIME|auto", MBRTU_GUARD_AUTO,
	  "a unit's rest after a timeout (auto: the timeout again)",
	  .max = MBRTU_TIME_MAX_US, .word = "auto", .word_value = MBRTU_GUARD_AUTO },
	{ "margin", CONFIG(MARGIN_US), MICROS, "TIME",
	  .help = "how late the port may finish sending (0)", .max = MBRTU_DELAY_MAX_US },
	{ "update", CONFIG(UPDATE), CHOICE, "reply|scan",
	  .help = "after what the input image changes (reply)" },
	{ "watchdog", CONFIG(WATCHDOG_MS), MILLIS, "TIME|off",
	  .help = "how long outputs last without being supplied (off)", .word = "off" },
	{ "watchdog-action", CONFIG(WATCHDOG_ACTION), CHOICE, "stop|hold|safe",
	  .help = "what happens to the outputs then (stop)" },
	{ "direction", CONFIG(DIRECTION), CHOICE, "none|rs485|rts|gpio",
	  .help = "what switches the transmitter on (none)" },
	{ "direction-invert", CONFIG(DIRECTION_INVERT), BOOL, "yes|no",
	  .help = "that signal is off while sending (no)" },
	{ "delay-before", CONFIG(DELAY_BEFORE_US), MICROS, "TIME",
	  .help = "from switching on to the first bit (0)", .max = MBRTU_DELAY_MAX_US },
	{ "delay-after", CONFIG(DELAY_AFTER_US), MICROS, "TIME",
	  .help = "from the last bit to switching off (0)", .max = MBRTU_DELAY_MAX_US },
	{ "gpio", CONFIG(GPIO), GPIO, "NAME|LABEL:N",
	  .help = "for direction gpio: a line's name, or a chip's label and an offset" },
	{ "low-latency", SETTING_LOW_LATENCY, BOOL, "yes|no", 1,
	  .help = "ask a USB adapter to deliver at once (yes)" },
	{ "force", SETTING_FORCE, BOOL, "yes|no",
	  .help = "take the port even if another program has it open (no)" },
};

/* In the order of enum mbrtu_parity. */
static const char parities[] = "NEO";

void settings_init(struct rtu_settings *settings)
{
	memset(settings, 0, sizeof(*settings));
	for (size_t i = 0; i < ARRAY_SIZE(table); i++)
		settings->value[table[i].id] = table[i].fallback;
	settings->value[CONFIG(PARITY)] = MBRTU_PARITY_EVEN;
	settings->value[CONFIG(STOP_BITS)] = 1;
	settings->value[CONFIG(GPIO_LINE)] = MBRTU_GPIO_BY_NAME;
}

struct rtu_settings *rtu_settings_new(void)
{
	struct rtu_settings *settings = malloc(sizeof(*settings));

	if (settings)
		settings_init(settings);
	else
		rtu_fail(ENOMEM, "%m");
	return settings;
}

void rtu_settings_free(struct rtu_settings *settings)
{
	free(settings);
}

static const struct setting *find(const char *key)
{
	for (size_t i = 0; i < ARRAY_SIZE(table); i++) {
		if (same_key(key, table[i].key))
			return &table[i];
	}
	return NULL;
}

bool settings_number(const struct rtu_settings *settings, const char *key, uint64_t *number)
{
	const struct setting *s = find(key);

	if (s && s->id <= MBRTU_A_CONFIG_MAX)
		*number = rtu_settings_value(settings, s->id) * (s->form == MILLIS ? 1000ULL : 1);
	else if (s)
		*number = settings->value[s->id];
	return s;
}

static void put(struct rtu_settings *settings, unsigned int id, uint32_t value)
{
	settings->value[id] = value;
	settings->given |= SETTING_BIT(id);
}

static int set_format(struct rtu_settings *settings, const char *text)
{
	char bits, parity, stop, more;

	if ((sscanf(text, "%c%c%c%c", &bits, &parity, &stop, &more) != 3 &&
	     sscanf(text, "%c%*[-,/ ]%c%*[-,/ ]%c%c", &bits, &parity, &stop, &more) != 3) ||
	    !strchr("78", bits) || !strchr("NEOneo", parity) || !strchr("12", stop))
		return rtu_fail(EINVAL,
				"'%.80s' is not a format; give data bits, parity and stop bits, like 8E1 or 8N2",
				text);
	put(settings, CONFIG(DATA_BITS), bits - '0');
	put(settings, CONFIG(PARITY), strchr(parities, parity & ~0x20) - parities);
	put(settings, CONFIG(STOP_BITS), stop - '0');
	return 0;
}

static int set_gpio(struct rtu_settings *settings, const char *text)
{
	const char *colon = strrchr(text, ':');
	uint64_t line = MBRTU_GPIO_BY_NAME;
	size_t len = strlen(text);

	/* Names have colons too; what counts is a number after the last. */
	if (colon && colon[1] && !colon[1 + strspn(colon + 1, "0123456789")]) {
		if (rtu_parse_uint(colon + 1, 0, MBRTU_GPIO_BY_NAME - 1, &line))
			return -errno;
		len = colon - text;
	}
	if (!len || len >= sizeof(settings->gpio))
		return rtu_fail(EINVAL, "a name or label has 1 to %zu characters",
				sizeof(settings->gpio) - 1);
	*(char *)mempcpy(settings->gpio, text, len) = '\0';
	put(settings, CONFIG(GPIO), 0);
	put(settings, CONFIG(GPIO_LINE), line);
	return 0;
}

/* Takes "4chars" and "4 characters", and says whether @text was of that form. */
static bool in_characters(const char *text, char number[16])
{
	char unit[16], more;

	return sscanf(text, "%15[0-9.] %15s %c", number, unit, &more) == 2 &&
	       parse_choice(unit, "char|chars|character|characters") >= 0;
}

static int set(struct rtu_settings *settings, const struct setting *s, const char *text)
{
	uint64_t value = 0, chars = 0;
	char number[16];
	uint32_t ms = 0;
	int ret = 0;

	if (s->word && !strcasecmp(text, s->word)) {
		put(settings, s->id, s->word_value);
		return 0;
	}
	switch (s->form) {
	case NUMBER:
		ret = rtu_parse_uint(text, s->min, s->max, &value);
		break;
	case MICROS:
		if (s->id == CONFIG(FRAME_DELAY_US) && in_characters(text, number))
			ret = rtu_parse_uint(number, 0, DELAY_CHARS_MAX, &chars);
		else
			ret = parse_time_range(text, s->min, s->max, &value);
		break;
	case MILLIS:
		ret = parse_ms(text, &ms);
		value = ms;
		break;
	case BOOL:
	case CHOICE:
		ret = s->form == BOOL ? parse_bool(text) : parse_choice(text, s->syntax);
		value = ret;
		break;
	case FORMAT:
		return set_format(settings, text);
	case GPIO:
		return set_gpio(settings, text);
	case PATH:
		if (!*text || strlen(text) >= sizeof(settings->port))
			return rtu_fail(EINVAL, "its path has 1 to %zu characters",
					sizeof(settings->port) - 1);
		strcpy(settings->port, text);
		break;
	}
	if (ret < 0)
		return ret;
	if (s->id == CONFIG(FRAME_DELAY_US))
		settings->delay_chars = chars;
	put(settings, s->id, value);
	return 0;
}

int rtu_settings_set(struct rtu_settings *settings, const char *key, const char *value)
{
	const struct setting *s = find(key);
	int ret;

	if (!s)
		return rtu_fail(ENOENT, "a bus has no setting '%.80s'; rtu.ini(5) lists them", key);
	ret = set(settings, s, value);
	return ret ? rtu_fail(-ret, "%s: %s", s->key, rtu_error()) : 0;
}

const char *rtu_settings_get(struct rtu_settings *settings, const char *key)
{
	const struct setting *s = find(key);
	const size_t size = sizeof(settings->text);
	char *text = settings->text;
	uint32_t value;

	if (!s || !settings_has(settings, s->id))
		return NULL;
	value = settings->value[s->id];
	if (s->word && value == s->word_value)
		return s->word;
	switch (s->form) {
	case NUMBER:
		snprintf(text, size, "%u", value);
		break;
	case MICROS:
		if (s->id != CONFIG(FRAME_DELAY_US) || !settings->delay_chars)
			return rtu_format_time(value, text);
		snprintf(text, size, "%uchars", settings->delay_chars);
		break;
	case MILLIS:
		return rtu_format_time(value * 1000ULL, text);
	case BOOL:
		return value ? "yes" : "no";
	case CHOICE:
		return choice_at(s->syntax, value, text, size) ? text : "unknown";
	case FORMAT:
		snprintf(text, size, "%u%c%u", value,
			 settings->value[CONFIG(PARITY)] < strlen(parities) ?
			 parities[settings->value[CONFIG(PARITY)]] : '?',
			 settings->value[CONFIG(STOP_BITS)]);
		break;
	case GPIO:
		if (settings->value[CONFIG(GPIO_LINE)] == MBRTU_GPIO_BY_NAME)
			return settings->gpio[0] ? settings->gpio : NULL;
		snprintf(text, size, "%s:%u", settings->gpio, settings->value[CONFIG(GPIO_LINE)]);
		break;
	case PATH:
		return settings->port;
	}
	return text;
}

uint32_t settings_char_ns(const struct rtu_settings *settings)
{
	const uint32_t *v = settings->value;
	uint64_t bits = 1 + v[CONFIG(DATA_BITS)] + !!v[CONFIG(PARITY)] + v[CONFIG(STOP_BITS)];

	return (bits * 1000000000 + v[CONFIG(BAUD)] - 1) / v[CONFIG(BAUD)];
}

/* Modbus over serial line, clause 2.5.1.1 */
uint32_t settings_t35_ns(const struct rtu_settings *settings)
{
	if (settings->value[CONFIG(BAUD)] > 19200 && !settings->value[CONFIG(EXACT_T35)])
		return 1750000;
	return (7ULL * settings_char_ns(settings) + 1) / 2;
}

uint32_t rtu_settings_value(const struct rtu_settings *settings, unsigned int attr)
{
	uint64_t chars = settings->delay_chars;

	if (attr == CONFIG(FRAME_DELAY_US) && chars)
		return (chars * settings_char_ns(settings) + 999) / 1000;
	return attr <= MBRTU_A_CONFIG_MAX ? settings->value[attr] : 0;
}

void settings_merge(struct rtu_settings *to, const struct rtu_settings *from, uint64_t which)
{
	which &= from->given;
	for (unsigned int id = 0; id < SETTING_COUNT; id++) {
		if (which & SETTING_BIT(id))
			put(to, id, from->value[id]);
	}
	if (which & SETTING_BIT(CONFIG(FRAME_DELAY_US)))
		to->delay_chars = from->delay_chars;
	if (which & SETTING_BIT(CONFIG(GPIO)))
		strcpy(to->gpio, from->gpio);
	if (which & SETTING_BIT(SETTING_PORT))
		strcpy(to->port, from->port);
}

uint64_t settings_differ(const struct rtu_settings *a, const struct rtu_settings *b)
{
	uint64_t which = strcmp(a->gpio, b->gpio) ? SETTING_BIT(CONFIG(GPIO)) : 0;

	for (unsigned int id = 1; id <= MBRTU_A_CONFIG_MAX; id++) {
		if (rtu_settings_value(a, id) != rtu_settings_value(b, id))
			which |= SETTING_BIT(id);
	}
	return which;
}

int settings_check(const struct rtu_settings *settings, const char **key)
{
	const uint32_t *v = settings->value;

	*key = "format";
	if (v[CONFIG(DATA_BITS)] == 7 && v[CONFIG(MODE)] != MBRTU_MODE_ASCII)
		return rtu_fail(EINVAL, "RTU needs 8 data bits; use 8E1, or set mode to ascii");
	*key = "direction";
	if (v[CONFIG(DIRECTION)] == MBRTU_DIRECTION_GPIO && !settings->gpio[0])
		return rtu_fail(EINVAL, "direction gpio needs a line; name it with the key gpio");
	*key = v[CONFIG(DELAY_BEFORE_US)] % 1000 ? "delay-before" : "delay-after";
	if (v[CONFIG(DIRECTION)] == MBRTU_DIRECTION_RS485 &&
	    (v[CONFIG(DELAY_BEFORE_US)] % 1000 || v[CONFIG(DELAY_AFTER_US)] % 1000))
		return rtu_fail(EINVAL, "a driver's RS-485 mode counts whole milliseconds; round %s",
				*key);
	return 0;
}

int rtu_settings_check(const struct rtu_settings *settings)
{
	const char *key;

	return settings_check(settings, &key);
}

const char *rtu_settings_key(unsigned int index)
{
	return index < ARRAY_SIZE(table) ? table[index].key : NULL;
}

const char *rtu_settings_key_syntax(unsigned int index)
{
	return index < ARRAY_SIZE(table) ? table[index].syntax : NULL;
}

const char *rtu_settings_key_help(unsigned int index)
{
	return index < ARRAY_SIZE(table) ? table[index].help : NULL;
}
