// SPDX-License-Identifier: GPL-2.0
// The dialog that sets a point, and the lock in front of it.
import { call, session } from "./api.js";
import { find, setText } from "./dom.js";

/** @typedef {import("./api.js").Point} Point */

const WRITE_TIMEOUT_MS = 45000;
const dialog = find("#write");
const input = find("#write-value");
const choice = find("#write-choice");
const password = find("#write-password");
const send = find("#write-send");
let target = "";
let busy = false;

/** @param {string} token */
function setToken(token) {
	session.token = token;
	find("#write-unlock").hidden = Boolean(token);
	find("#lock").hidden = !token;
	password.required = !token;
}

/**
 * @param {string} text
 * @param {string} [mood]
 */
function report(text, mood = "") {
	setText(find("#write-result"), text.charAt(0).toUpperCase() + text.slice(1));
	find("#write-result").className = mood;
}

/** @param {Point} point */
function limits(point) {
	const unit = point.unit ? ` ${point.unit}` : "";

	if (point.choices.length)
		return "";
	if (point.min !== null && point.max !== null)
		return ` (${point.min} to ${point.max}${unit})`;
	if (point.min !== null)
		return ` (at least ${point.min}${unit})`;
	if (point.max !== null)
		return ` (at most ${point.max}${unit})`;
	return unit ? ` (${point.unit})` : "";
}

/**
 * Keeps the dialog's view of the present value live.
 * @param {Point} point
 */
export function follow(point) {
	if (point.name === target)
		setText(find("#write-now"),
			point.text === null ? "Now unknown" : `Now ${point.text} ${point.unit}`);
}

/** @param {Point} point */
export function openWrite(point) {
	const choose = point.choices.length > 0;

	// The dialog belongs to a write until its outcome is known.
	if (!busy) {
		target = point.name;
		setText(find("#write-name"), `${point.slave}: ${point.label}`);
		setText(find("#write-label"), `New value${limits(point)}`);
		follow(point);
		choice.replaceChildren(...point.choices.map(text => new Option(text, text)));
		input.hidden = choose;
		choice.hidden = !choose;
		input.required = !choose;
		choice.required = choose;
		input.value = "";
		choice.value = "";
		report("");
	}
	dialog.showModal();
}

/** @returns {Promise<boolean>} */
async function unlock() {
	try {
		const reply = await call("POST", "session", WRITE_TIMEOUT_MS, { password: password.value });

		if (reply.status === 200)
			setToken(reply.body.token);
		else
			report(reply.body.error, "bad");
	} catch (error) {
		report("No answer from the gateway. Nothing was written.", "bad");
	}
	password.value = "";
	return Boolean(session.token);
}

/** @param {string} value */
async function write(value) {
	try {
		const reply = await call("POST", "write", WRITE_TIMEOUT_MS, { point: target, value });

		if (reply.status === 401)
			setToken("");
		if (reply.body.result === "accepted")
			report(`The device accepted ${value}.`, "good");
		else
			report(reply.body.error, "bad");
	} catch (error) {
		report("No answer from the gateway. The value may or may not have been written.", "bad");
	}
}

find("form", dialog).addEventListener("submit", async (/** @type {Event} */ event) => {
	const value = input.hidden ? choice.value : input.value;

	event.preventDefault();
	if (busy)
		return;
	busy = true;
	send.setAttribute("aria-disabled", "true");
	report("Writing…");
	if (session.token || await unlock())
		await write(value);
	busy = false;
	send.removeAttribute("aria-disabled");
	if (!dialog.open)
		dialog.showModal();
	(session.token ? find("#write-close") : password).focus();
});

find("#write-close").addEventListener("click", () => dialog.close());

find("#lock").addEventListener("click", () => {
	call("DELETE", "session", WRITE_TIMEOUT_MS).catch(() => {});
	setToken("");
});

setToken("");
