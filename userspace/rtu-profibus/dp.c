// SPDX-License-Identifier: GPL-2.0
#include <string.h>

#include "clock.h"
#include "dp.h"

enum sap {
	SAP_RD_INP = 56,
	SAP_RD_OUTP = 57,
	SAP_GLOBAL_CONTROL = 58,
	SAP_GET_CFG = 59,
	SAP_SLAVE_DIAG = 60,
	SAP_SET_PRM = 61,
	SAP_CHK_CFG = 62,
};

/* Slave_Diag, byte 0 */
#define DIAG_NOT_READY		0x02
#define DIAG_CFG_FAULT		0x04
#define DIAG_EXTENDED		0x08
#define DIAG_NOT_SUPPORTED	0x10
#define DIAG_PRM_FAULT		0x40
/* and byte 1 */
#define DIAG_PRM_REQ		0x01
#define DIAG_ALWAYS		0x04
#define DIAG_WD_ON		0x08
#define DIAG_FREEZE		0x10
#define DIAG_SYNC		0x20

enum { PRM_REQUESTS, PRM_WD_1, PRM_WD_2, PRM_MIN_TSDR, PRM_IDENT, PRM_GROUPS = 6, PRM_USER };

#define PRM_LOCK		0x80
#define PRM_UNLOCK		0x40
#define PRM_SYNC		0x20
#define PRM_FREEZE		0x10
#define PRM_WD_ON		0x08
#define PRM_RESERVED		0x07

#define CONTROL_CLEAR		0x02
#define CONTROL_UNFREEZE	0x04
#define CONTROL_FREEZE		0x08
#define CONTROL_UNSYNC		0x10
#define CONTROL_SYNC		0x20
#define CONTROL_RESERVED	0xc1

#define MIN_TSDR		11
#define WATCHDOG_STEP_NS	(10 * NS_PER_MS)

static bool same(const struct dp_bytes *bytes, const uint8_t *data, size_t len)
{
	return bytes->len == len && !memcmp(bytes->data, data, len);
}

static void store(struct dp_bytes *bytes, const uint8_t *data, size_t len)
{
	memcpy(bytes->data, data, len);
	bytes->len = len;
}

static void put_outputs(struct dp_slave *dp, const uint8_t *data)
{
	dp->holding = false;
	if (data)
		memcpy(dp->outputs.data, data, dp->outputs.len);
	else
		memset(dp->outputs.data, 0, sizeof(dp->outputs.data));
	dp->ops->outputs(dp, data);
}

static void fall_back(struct dp_slave *dp, enum dp_state state)
{
	if (dp->state == DP_DATA_EXCH)
		put_outputs(dp, NULL);
	dp->state = state;
	dp->freeze = false;
	dp->sync = false;
	dp->clear = false;
}

/* @fault stays, since the master learns of it only from its next Slave_Diag. */
static void release(struct dp_slave *dp, enum dp_cause cause, uint8_t fault)
{
	fall_back(dp, DP_WAIT_PRM);
	dp->cause = cause;
	dp->faults = fault;
	dp->owner = DP_NOBODY;
	dp->watchdog_ns = 0;
	dp->deadline_ns = 0;
	dp->last.len = 0;
}

void dp_init(struct dp_slave *dp, const struct dp_ops *ops, uint8_t address, uint16_t ident)
{
	*dp = (struct dp_slave){
		.ops = ops, .address = address, .ident = ident,
		.owner = DP_NOBODY, .min_tsdr = MIN_TSDR,
	};
}

void dp_tick(struct dp_slave *dp, uint64_t now_ns)
{
	if (dp->deadline_ns && now_ns >= dp->deadline_ns)
		release(dp, DP_CAUSE_WATCHDOG, 0);
}

void dp_confirm(struct dp_slave *dp)
{
	if (dp->state != DP_WAIT_READY)
		return;
	dp->state = DP_DATA_EXCH;
	dp->cause = DP_CAUSE_NONE;
}

void dp_refuse(struct dp_slave *dp)
{
	if (dp->state == DP_WAIT_READY)
		release(dp, DP_CAUSE_CONFIGURATION, DIAG_CFG_FAULT);
}

void dp_leave(struct dp_slave *dp)
{
	if (dp->state == DP_DATA_EXCH)
		release(dp, DP_CAUSE_APPLICATION, 0);
}

void dp_diagnose(struct dp_slave *dp, const uint8_t *blocks, size_t len)
{
	dp->news |= !same(&dp->blocks, blocks, len);
	store(&dp->blocks, blocks, len);
}

static void set_min_tsdr(struct dp_slave *dp, uint8_t bits)
{
	if (bits)
		dp->min_tsdr = bits < MIN_TSDR ? MIN_TSDR : bits;
}

static void lock(struct dp_slave *dp, const struct fdl_telegram *request)
{
	const uint8_t *prm = request->data, *user = prm + PRM_USER;
	unsigned int steps = prm[PRM_WD_1] * prm[PRM_WD_2];
	bool watchdog = prm[PRM_REQUESTS] & PRM_WD_ON;
	size_t len = request->len - PRM_USER;

	if (prm[PRM_REQUESTS] & PRM_RESERVED)
		return release(dp, DP_CAUSE_UNSUPPORTED, DIAG_NOT_SUPPORTED);
	if ((prm[PRM_IDENT] << 8 | prm[PRM_IDENT + 1]) != dp->ident)
		return release(dp, DP_CAUSE_IDENT, DIAG_PRM_FAULT);
	if ((watchdog && !steps) || !dp->ops->parameters(dp, user, len))
		return release(dp, DP_CAUSE_PARAMETERS, DIAG_PRM_FAULT);

	/* New user data gives the outputs a new meaning, so it needs a new Chk_Cfg. */
	if (dp->state == DP_WAIT_PRM || !same(&dp->parameters, user, len))
		fall_back(dp, DP_WAIT_CFG);
	store(&dp->parameters, user, len);
	dp->faults &= DIAG_CFG_FAULT;
	dp->owner = request->sa;
	dp->requests = prm[PRM_REQUESTS];
	dp->groups = prm[PRM_GROUPS];
	dp->watchdog_ns = watchdog ? steps * WATCHDOG_STEP_NS : 0;
	set_min_tsdr(dp, prm[PRM_MIN_TSDR]);
}

static void set_prm(struct dp_slave *dp, const struct fdl_telegram *request)
{
	if (dp->owner != DP_NOBODY && dp->owner != request->sa)
		return;
	if (request->len < PRM_USER)
		release(dp, DP_CAUSE_PARAMETERS, DIAG_PRM_FAULT);
	else if (request->data[PRM_REQUESTS] & PRM_UNLOCK)
		release(dp, DP_CAUSE_UNLOCKED, 0);
	else if (request->data[PRM_REQUESTS] & PRM_LOCK)
		lock(dp, request);
	else
		set_min_tsdr(dp, request->data[PRM_MIN_TSDR]);
}

static void chk_cfg(struct dp_slave *dp, const struct fdl_telegram *request)
{
	if (request->sa != dp->owner ||
	    (dp->state != DP_WAIT_CFG && same(&dp->configuration, request->data, request->len)))
		return;
	if (dp->state != DP_WAIT_CFG || !dp->ops->configuration(dp, request->data, request->len))
		return release(dp, DP_CAUSE_CONFIGURATION, DIAG_CFG_FAULT);
	store(&dp->configuration, request->data, request->len);
	dp->faults = 0;
	dp->state = DP_WAIT_READY;
}

static void global_control(struct dp_slave *dp, const struct fdl_telegram *request)
{
	uint8_t command, refused = CONTROL_RESERVED;

	if (dp->state != DP_DATA_EXCH || request->sa != dp->owner || request->len != 2 ||
	    (request->data[1] && !(request->data[1] & dp->groups)))
		return;
	command = request->data[0];
	refused |= dp->requests & PRM_SYNC ? 0 : CONTROL_SYNC;
	refused |= dp->requests & PRM_FREEZE ? 0 : CONTROL_FREEZE;
	if (command & refused)
		return release(dp, DP_CAUSE_UNSUPPORTED, DIAG_NOT_SUPPORTED);

	dp->clear = command & CONTROL_CLEAR;
	if (dp->clear)
		put_outputs(dp, NULL);
	if (command & (CONTROL_SYNC | CONTROL_UNSYNC)) {
		dp->sync = !(command & CONTROL_UNSYNC);
		if (dp->holding)
			put_outputs(dp, dp->held);
	}
	if (command & (CONTROL_FREEZE | CONTROL_UNFREEZE)) {
		dp->freeze = !(command & CONTROL_UNFREEZE);
		memcpy(dp->frozen, dp->inputs.data, dp->inputs.len);
	}
}

static size_t answer(const struct fdl_telegram *request, enum fdl_response fc,
		     const uint8_t *data, size_t len, uint8_t *reply)
{
	struct fdl_telegram telegram = {
		.da = request->sa, .sa = request->da, .fc = fc, .data = data, .len = len,
		.dsap = data ? request->ssap : FDL_NO_SAP,
		.ssap = data ? request->dsap : FDL_NO_SAP,
	};

	if (data && !len) {
		reply[0] = FDL_SHORT_ACK;
		return 1;
	}
	return fdl_encode(&telegram, reply);
}

static size_t not_active(const struct fdl_telegram *request, uint8_t *reply)
{
	return answer(request, FDL_RS, NULL, 0, reply);
}

static const uint8_t *inputs(const struct dp_slave *dp)
{
	return dp->freeze ? dp->frozen : dp->inputs.data;
}

static size_t slave_diag(struct dp_slave *dp, const struct fdl_telegram *request, uint8_t *reply)
{
	uint8_t diag[DP_DATA_MAX] = {
		dp->faults | (dp->state == DP_DATA_EXCH ? 0 : DIAG_NOT_READY) |
			(dp->blocks.len ? DIAG_EXTENDED : 0),
		DIAG_ALWAYS | (dp->state == DP_WAIT_PRM ? DIAG_PRM_REQ : 0) |
			(dp->watchdog_ns ? DIAG_WD_ON : 0) | (dp->freeze ? DIAG_FREEZE : 0) |
			(dp->sync ? DIAG_SYNC : 0),
		0, dp->owner, dp->ident >> 8, dp->ident,
	};

	memcpy(diag + DP_DIAG_HEAD, dp->blocks.data, dp->blocks.len);
	if (request->sa == dp->owner)
		dp->news = false;
	return answer(request, FDL_DL, diag, DP_DIAG_HEAD + dp->blocks.len, reply);
}

static size_t data_exchange(struct dp_slave *dp, const struct fdl_telegram *request,
			    uint8_t *reply)
{
	if (dp->state != DP_DATA_EXCH || request->sa != dp->owner)
		return not_active(request, reply);
	if (request->len && request->len != dp->outputs.len) {
		release(dp, DP_CAUSE_LENGTH, 0);
		return not_active(request, reply);
	}

	/* A fail-safe master says "clear" by sending no outputs at all. */
	if (dp->clear || !request->len) {
		put_outputs(dp, NULL);
	} else if (dp->sync) {
		memcpy(dp->held, request->data, request->len);
		dp->holding = true;
	} else {
		put_outputs(dp, request->data);
	}
	return answer(request, dp->news ? FDL_DH : FDL_DL, inputs(dp), dp->inputs.len, reply);
}

static size_t serve(struct dp_slave *dp, const struct fdl_telegram *request, uint8_t *reply)
{
	bool running = dp->state == DP_DATA_EXCH;

	if ((request->dsap == FDL_NO_SAP) != (request->ssap == FDL_NO_SAP) ||
	    request->ssap == FDL_FOREIGN_SAP)
		return not_active(request, reply);

	switch (request->dsap) {
	case FDL_NO_SAP:
		return data_exchange(dp, request, reply);
	case SAP_SLAVE_DIAG:
		return slave_diag(dp, request, reply);
	case SAP_SET_PRM:
		set_prm(dp, request);
		return answer(request, FDL_DL, request->data, 0, reply);
	case SAP_CHK_CFG:
		chk_cfg(dp, request);
		return answer(request, FDL_DL, request->data, 0, reply);
	case SAP_GET_CFG:
		return answer(request, FDL_DL, dp->configuration.data, dp->configuration.len, reply);
	case SAP_RD_INP:
		if (running)
			return answer(request, FDL_DL, inputs(dp), dp->inputs.len, reply);
		break;
	case SAP_RD_OUTP:
		if (running)
			return answer(request, FDL_DL, dp->outputs.data, dp->outputs.len, reply);
		break;
	}
	return not_active(request, reply);
}

/* A master that missed the reply asks again with the same FCB, and must not be served twice. */
static size_t serve_once(struct dp_slave *dp, const struct fdl_telegram *request, uint8_t *reply)
{
	uint8_t fcb = request->fc & FDL_FC_FCB;

	if (!(request->fc & (FDL_FC_FCV | FDL_FC_FCB))) {
		dp->last.len = 0;
		return serve(dp, request, reply);
	}
	if (!(request->fc & FDL_FC_FCV) || !dp->last.len || dp->last.sa != request->sa ||
	    dp->last.fcb != fcb || dp->last.dsap != request->dsap) {
		dp->last.len = serve(dp, request, dp->last.reply);
		dp->last.sa = request->sa;
		dp->last.fcb = fcb;
		dp->last.dsap = request->dsap;
	}
	memcpy(reply, dp->last.reply, dp->last.len);
	return dp->last.len;
}

size_t dp_receive(struct dp_slave *dp, const struct fdl_telegram *request, uint64_t now_ns,
		  uint8_t reply[FDL_TELEGRAM_MAX])
{
	unsigned int function = request->fc & FDL_FC_FUNCTION;
	size_t len;

	dp_tick(dp, now_ns);
	if (!(request->fc & FDL_FC_REQUEST) || request->sa == FDL_BROADCAST)
		return 0;
	if ((function == FDL_SDN_LOW || function == FDL_SDN_HIGH) &&
	    (request->da == dp->address || request->da == FDL_BROADCAST) &&
	    request->dsap == SAP_GLOBAL_CONTROL)
		global_control(dp, request);
	if (request->da != dp->address)
		return 0;

	switch (function) {
	case FDL_STATUS:
		/* A master that only looks for stations does not feed the watchdog. */
		return answer(request, FDL_OK, NULL, 0, reply);
	case FDL_SDA_LOW:
	case FDL_SDA_HIGH:
	case FDL_IDENT:
	case FDL_LSAP_STATUS:
		return not_active(request, reply);
	case FDL_SRD_LOW:
	case FDL_SRD_HIGH:
		len = serve_once(dp, request, reply);
		if (request->sa == dp->owner)
			dp->deadline_ns = dp->watchdog_ns ? now_ns + dp->watchdog_ns : 0;
		return len;
	default:
		return 0;
	}
}
