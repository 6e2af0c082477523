// SPDX-License-Identifier: GPL-2.0
#include <err.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "auth.h"
#include "clock.h"
#include "password.h"

#define MISSES_MAX	5
#define MEMORY_NS	(60 * NS_PER_S)

int auth_start(struct auth *auth, const struct rtu_section *section)
{
	auth->hash = rtu_section_string(section, "password-hash");
	auth->lock_after_ns = rtu_section_uint(section, "lock-after") * NS_PER_US;
	if (auth->hash && !password_hash_is_usable(auth->hash))
		return rtu_section_fail(section, "password-hash", "%s; %s",
					"this hash is too weak, or of an unknown kind",
					"make one with 'rtu-panel --hash'");
	return 0;
}

/* One IPv6 host can have any address of its /64. */
static struct in6_addr network_of(const struct sockaddr *peer)
{
	struct in6_addr network = { 0 };

	if (peer->sa_family == AF_INET)
		network.s6_addr32[3] = ((const struct sockaddr_in *)peer)->sin_addr.s_addr;
	else
		memcpy(&network, &((const struct sockaddr_in6 *)peer)->sin6_addr, 8);
	return network;
}

/* NULL if so many are guessing that there is no room to count another's misses. */
static struct guesser *find_guesser(struct auth *auth, const struct sockaddr *peer, uint64_t now_ns)
{
	struct in6_addr network = network_of(peer);
	struct guesser *unused = NULL;

	for (struct guesser *g = auth->guessers; g < auth->guessers + GUESSERS_MAX; g++) {
		if (g->until_ns <= now_ns)
			unused = g;
		else if (IN6_ARE_ADDR_EQUAL(&g->network, &network))
			return g;
	}
	if (unused)
		*unused = (struct guesser){ .network = network };
	return unused;
}

/* Takes the place of the one that is nearest to its end. */
static const char *new_token(struct auth *auth, uint64_t now_ns)
{
	struct token *token = auth->tokens;
	uint8_t bytes[TOKEN_SIZE / 2];

	for (struct token *t = auth->tokens; t < auth->tokens + TOKENS_MAX; t++) {
		if (t->until_ns < token->until_ns)
			token = t;
	}
	if (getentropy(bytes, sizeof(bytes)))
		err(EXIT_FAILURE, "cannot get random bytes");
	for (size_t i = 0; i < sizeof(bytes); i++)
		sprintf(token->text + 2 * i, "%02x", bytes[i]);
	token->until_ns = now_ns + auth->lock_after_ns;
	return token->text;
}

const char *auth_unlock(struct auth *auth, const struct sockaddr *peer, const char *password,
			unsigned int *wait_s)
{
	uint64_t now_ns = clock_now_ns();
	struct guesser *guesser = find_guesser(auth, peer, now_ns);

	*wait_s = 0;
	if (!guesser || guesser->misses >= MISSES_MAX) {
		*wait_s = ((guesser ? guesser->until_ns - now_ns : MEMORY_NS) - 1) / NS_PER_S + 1;
		return NULL;
	}
	if (!password_matches(password, auth->hash)) {
		guesser->misses++;
		guesser->until_ns = now_ns + MEMORY_NS;
		return NULL;
	}
	guesser->until_ns = 0;
	return new_token(auth, clock_now_ns());
}

static struct token *find_token(struct auth *auth, const char *text)
{
	uint64_t now_ns = clock_now_ns();

	for (struct token *t = auth->tokens; t < auth->tokens + TOKENS_MAX; t++) {
		if (t->until_ns > now_ns && secrets_equal(t->text, text))
			return t;
	}
	return NULL;
}

bool auth_use(struct auth *auth, const char *text)
{
	struct token *token = find_token(auth, text);

	if (token)
		token->until_ns = clock_now_ns() + auth->lock_after_ns;
	return token;
}

void auth_lock(struct auth *auth, const char *text)
{
	struct token *token = find_token(auth, text);

	if (token)
		token->until_ns = 0;
}
