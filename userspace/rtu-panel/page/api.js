// SPDX-License-Identifier: GPL-2.0
// The panel's JSON API, and the types of what it returns.

/**
 * @typedef {object} Point
 * @property {string} name
 * @property {string} slave
 * @property {string} label
 * @property {?string} text
 * @property {string} unit
 * @property {string} description
 * @property {string} quality
 * @property {?string} reason
 * @property {string} alarm
 * @property {boolean} writable
 * @property {?number} min
 * @property {?number} max
 * @property {string[]} choices
 * @property {(?number)[]} trend
 *
 * @typedef {object} Slave
 * @property {string} name
 * @property {string} bus
 * @property {number} unit
 * @property {string} state
 * @property {?string} problem
 * @property {?number} reply_ms
 * @property {number} points
 * @property {Object<string, number>} counters
 *
 * @typedef {object} Bus
 * @property {string} name
 * @property {string} state
 * @property {?string} port
 * @property {?number} baud
 * @property {?string} format
 * @property {?number} load
 * @property {?number} cycle_ms
 * @property {Object<string, number>} counters
 *
 * @typedef {{title: string, writes: boolean, alarms: number, buses: Bus[], slaves: Slave[]}} Status
 * @typedef {{total: number, offset: number, trend_s: number, points: Point[]}} Points
 */

/** The proof of the password. It lives only as long as the page. */
export const session = { token: "" };

/**
 * Rejects if no answer comes in time; a refusal is an answer.
 * @param {string} method
 * @param {string} path
 * @param {number} timeoutMs
 * @param {object} [body]
 * @returns {Promise<{status: number, body: any}>}
 */
export async function call(method, path, timeoutMs, body) {
	const abort = new AbortController();
	const timer = setTimeout(() => abort.abort(), timeoutMs);
	const headers = new Headers();

	if (body)
		headers.set("Content-Type", "application/json");
	if (session.token && method !== "GET")
		headers.set("Authorization", `Bearer ${session.token}`);
	try {
		const reply = await fetch(`api/v1/${path}`,
			{ method, headers, body: JSON.stringify(body), signal: abort.signal });

		return { status: reply.status, body: await reply.json() };
	} finally {
		clearTimeout(timer);
	}
}
