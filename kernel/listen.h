/* SPDX-License-Identifier: GPL-2.0 */
#ifndef MBRTU_LISTEN_H
#define MBRTU_LISTEN_H

#include <linux/ktime.h>

#include "rx.h"

/**
 * struct mbrtu_listener - follows traffic that is not the reply to a request of ours
 * @request: the last request heard, while its reply is outstanding; else empty
 * @request_end: when it ended
 * @echo_due: we have sent a frame, and have not heard another since
 * @echo_noise: bytes of noise since then, which may have been its echo
 */
struct mbrtu_listener {
	struct mbrtu_adu request;
	ktime_t request_end;
	bool echo_due;
	unsigned int echo_noise;
};

void mbrtu_listen_sent(struct mbrtu_core *core);
bool mbrtu_listen(struct mbrtu_core *core, struct mbrtu_seen *seen, bool last_look);

#endif
