/* SPDX-License-Identifier: GPL-2.0 */
/* A DP-V0 slave. It does no I/O, takes time as an argument and knows nothing of Modbus. */
#ifndef PROFIBUS_DP_H
#define PROFIBUS_DP_H

#include "fdl.h"

#define DP_DATA_MAX		244
#define DP_USER_PRM_MAX		237
#define DP_DIAG_HEAD		6
#define DP_NOBODY		0xff

enum dp_state {
	DP_WAIT_PRM,
	DP_WAIT_CFG,
	DP_WAIT_READY,		/* for dp_confirm() or dp_refuse(); masters see "not ready" */
	DP_DATA_EXCH,
};

/* Why the slave last went back to DP_WAIT_PRM. */
enum dp_cause {
	DP_CAUSE_NONE,
	DP_CAUSE_UNLOCKED,
	DP_CAUSE_WATCHDOG,
	DP_CAUSE_IDENT,
	DP_CAUSE_PARAMETERS,
	DP_CAUSE_CONFIGURATION,
	DP_CAUSE_UNSUPPORTED,
	DP_CAUSE_LENGTH,
	DP_CAUSE_APPLICATION,
};

struct dp_bytes {
	uint8_t data[DP_DATA_MAX];
	size_t len;
};

struct dp_slave;

/* The application. None of these may block. */
struct dp_ops {
	/* Whether the user data of Set_Prm is sound. */
	bool (*parameters)(struct dp_slave *dp, const uint8_t *data, size_t len);
	/* Whether Chk_Cfg fits dp->parameters. If so, it sets the length of inputs and outputs. */
	bool (*configuration)(struct dp_slave *dp, const uint8_t *data, size_t len);
	/* The outputs that now hold, or NULL when they must go to their safe state. */
	void (*outputs)(struct dp_slave *dp, const uint8_t *data);
};

struct dp_slave {
	const struct dp_ops *ops;
	uint8_t address;
	uint16_t ident;

	enum dp_state state;
	enum dp_cause cause;
	uint8_t owner;
	uint8_t requests;		/* the first byte of Set_Prm */
	uint8_t groups;
	uint8_t min_tsdr;		/* in bits: no reply may start sooner */
	uint64_t watchdog_ns;		/* 0 is off */
	uint64_t deadline_ns;		/* when dp_tick() is due; 0 is never */
	struct dp_bytes parameters, configuration;

	struct dp_bytes inputs;		/* the application keeps the data fresh */
	struct dp_bytes outputs;	/* in force */
	uint8_t frozen[DP_DATA_MAX];
	uint8_t held[DP_DATA_MAX];	/* outputs that wait for Sync */
	bool freeze, sync, holding, clear;

	uint8_t faults;			/* bits of the first byte of diagnosis */
	struct dp_bytes blocks;		/* extended diagnosis */
	bool news;			/* the owner has not read the diagnosis yet */

	/* The last exchange, for the retry rule. */
	struct {
		uint8_t sa, fcb;
		int dsap;
		uint8_t reply[FDL_TELEGRAM_MAX];
		size_t len;
	} last;
};

void dp_init(struct dp_slave *dp, const struct dp_ops *ops, uint8_t address, uint16_t ident);

/* Act on any telegram from the line. Returns the length of @reply, or 0 for none. */
size_t dp_receive(struct dp_slave *dp, const struct fdl_telegram *request, uint64_t now_ns,
		  uint8_t reply[FDL_TELEGRAM_MAX]);

/* Run the watchdog. */
void dp_tick(struct dp_slave *dp, uint64_t now_ns);

/* The application's verdict on the configuration. Both do nothing outside DP_WAIT_READY. */
void dp_confirm(struct dp_slave *dp);
void dp_refuse(struct dp_slave *dp);

/* The application cannot go on: make the master start over. */
void dp_leave(struct dp_slave *dp);

/* Set the extended diagnosis, of at most DP_DATA_MAX - DP_DIAG_HEAD bytes. */
void dp_diagnose(struct dp_slave *dp, const uint8_t *blocks, size_t len);

#endif
