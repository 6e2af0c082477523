/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Who may write. The password buys a token, which a client sends in a header. No
 * cookie is used, so a browser never adds it to another site's request.
 */
#ifndef AUTH_H
#define AUTH_H

#include <netinet/in.h>

#include <rtu/config.h>

#define TOKEN_SIZE	49
#define TOKENS_MAX	32
#define GUESSERS_MAX	32

struct auth {
	const char *hash;	/* NULL: writes are off */
	uint64_t lock_after_ns;
	struct token {
		char text[TOKEN_SIZE];
		uint64_t until_ns;
	} tokens[TOKENS_MAX];
	struct guesser {
		struct in6_addr network;
		unsigned int misses;
		uint64_t until_ns;	/* when they are forgotten */
	} guessers[GUESSERS_MAX];
};

/* Fails as librtu does. */
int auth_start(struct auth *auth, const struct rtu_section *section);

/* Returns a new token. If not, @wait_s is 0 for a wrong password, or how long @peer must wait. */
const char *auth_unlock(struct auth *auth, const struct sockaddr *peer, const char *password,
			unsigned int *wait_s);

/* Whether the token is valid, in which case it is renewed. */
bool auth_use(struct auth *auth, const char *token);
void auth_lock(struct auth *auth, const char *token);

#endif
