// SPDX-License-Identifier: GPL-2.0
// Asks the gateway for its state every second, and shows it.
import { call } from "./api.js";
import { find, setText, showList } from "./dom.js";
import { follow, openWrite } from "./write.js";

/** @typedef {import("./api.js").Point} Point */
/** @typedef {import("./api.js").Slave} Slave */
/** @typedef {import("./api.js").Bus} Bus */
/** @typedef {import("./api.js").Status} Status */
/** @typedef {import("./api.js").Points} Points */

const PERIOD_MS = 1000;
const TIMEOUT_MS = 4000;
const PAGE = 200;
const MAIN_COUNTERS = ["requests", "timeouts", "crc_errors", "exceptions"];
const view = { match: "", alarms: false, offset: 0 };
/** @type {?{status: Status, page: Points}} */
let shown = null;
let shownAt = 0;
let round = 0;
let timer = 0;

/**
 * A line with a gap wherever the value was unknown, in a box of 120 by 28.
 * @param {(?number)[]} samples
 */
function trendPath(samples) {
	const known = /** @type {number[]} */ (samples.filter(sample => sample !== null));
	const low = Math.min(...known);
	const span = Math.max(...known) - low;

	return samples.map((sample, i) => {
		if (sample === null)
			return "";

		const x = (120 * i / (samples.length - 1)).toFixed(1);
		const y = (span ? 26 - 24 * (sample - low) / span : 14).toFixed(1);

		return i && samples[i - 1] !== null ? `L${x} ${y}` : `M${x} ${y}h0`;
	}).join("");
}

/**
 * @param {HTMLElement} row
 * @param {Point} point
 * @param {number} trendS
 */
function showPoint(row, point, trendS) {
	const button = find("button", row);

	row.classList.toggle("unknown", point.text === null);
	row.classList.toggle("alarmed", point.alarm !== "none");
	row.classList.toggle("writable", point.writable);
	setText(find(".name", row), point.label);
	find(".name", row).title = `${point.name} ${point.description}`.trim();
	setText(find(".alarm", row), point.alarm === "none" ? "" : point.alarm.toUpperCase());
	setText(find(".value", row), point.text === null ? "unknown" : point.text);
	find(".value", row).title = point.reason || "";
	setText(find(".unit", row), point.unit);
	setText(find("title", row), `The last ${trendS} s`);
	find("path", row).setAttribute("d", trendPath(point.trend));
	button.setAttribute("aria-label", `Set ${point.name}`);
	button.onclick = () => openWrite(point);
	follow(point);
}

/**
 * @param {HTMLElement} list
 * @param {[string, number|string][]} figures
 */
function showFigures(list, figures) {
	showList(list, "#figure", figures.map(([name, value]) => ({ name, value })), (row, figure) => {
		setText(find("dt", row), figure.name.replace(/_/g, " ").replace("crc", "CRC"));
		setText(find("dd", row), figure.value.toLocaleString());
	});
}

/**
 * @param {HTMLElement} card
 * @param {Slave|Bus} thing
 * @param {(string|null|0)[]} facts
 */
function showCard(card, thing, facts) {
	setText(find("h2", card), thing.name);
	setText(find(".where", card), facts.filter(Boolean).join(" · "));
	setText(find(".badge", card), thing.state.replace("-", " "));
	find(".badge", card).dataset.state = thing.state;
	showFigures(find("details dl", card), Object.entries(thing.counters));
}

/**
 * @param {HTMLElement} card
 * @param {Bus} bus
 */
function showBus(card, bus) {
	const figures = Object.entries(bus.counters).filter(([name]) => MAIN_COUNTERS.includes(name));

	showCard(card, bus, [bus.port, bus.baud && `${bus.baud} ${bus.format}`,
		bus.cycle_ms && `scan ${bus.cycle_ms.toFixed(0)} ms`]);
	find("meter", card).value = bus.load || 0;
	setText(find(".load b", card), bus.load === null ? "unknown" : `${Math.round(100 * bus.load)}%`);
	showFigures(find(".main", card), figures);
}

/** @param {Status} status */
function showSummary(status) {
	const online = status.slaves.filter(slave => slave.state === "online").length;
	const alarms = `${status.alarms || "no"} alarm${status.alarms === 1 ? "" : "s"}`;

	setText(find("#summary"), `${online} of ${status.slaves.length} slaves online, ${alarms}`);
	find("#summary").classList.toggle("bad", status.alarms > 0 || online < status.slaves.length);
	setText(find("#title"), status.title);
	document.title = status.alarms ? `(${status.alarms}) ${status.title}` : status.title;
}

/**
 * @param {Status} status
 * @param {Points} page
 */
function show(status, page) {
	const filtered = view.match !== "" || view.alarms;
	const pointsOf = (/** @type {Slave} */ slave) =>
		page.points.filter(point => point.slave === slave.name);
	const slaves = status.slaves.filter(slave => !filtered || pointsOf(slave).length);

	document.body.classList.toggle("writes", status.writes);
	showList(find("#buses"), "#bus", status.buses, showBus);
	showList(find("#slaves"), "#slave", slaves, (card, slave) => {
		const replyMs = slave.state === "online" ? slave.reply_ms : null;

		showCard(card, slave, [slave.bus, `unit ${slave.unit}`,
			replyMs && `replies in ${replyMs.toFixed(1)} ms`]);
		setText(find(".problem", card), slave.problem || "");
		showList(find(".points", card), "#point", pointsOf(slave),
			(row, point) => showPoint(row, point, page.trend_s));
	});

	find("#empty").hidden = !filtered || page.total > 0;
	find("#pages").hidden = page.total <= PAGE;
	find("#previous").disabled = page.offset === 0;
	find("#next").disabled = page.offset + PAGE >= page.total;
	setText(find("#range"),
		`Points ${page.offset + 1} to ${page.offset + page.points.length} of ${page.total}`);
}

/** An old number must never pass for a present one. */
function forget() {
	if (!shown)
		return;
	for (const point of shown.page.points)
		Object.assign(point, { text: null, alarm: "none" });
	for (const slave of shown.status.slaves)
		Object.assign(slave, { state: "unknown", problem: null, reply_ms: null, counters: {} });
	for (const bus of shown.status.buses)
		Object.assign(bus, { state: "unknown", load: null, cycle_ms: null, counters: {} });
	show(shown.status, shown.page);
}

async function refresh() {
	const mine = ++round;
	const askedAt = Date.now();
	const query = new URLSearchParams({
		match: view.match,
		alarm: view.alarms ? "1" : "0",
		offset: String(view.offset),
		limit: String(PAGE),
		trend: "1",
	});

	clearTimeout(timer);
	// A phone that slept, or a tab in the background, has missed its turns.
	if (askedAt - shownAt > TIMEOUT_MS + PERIOD_MS)
		forget();

	const replies = await Promise.all([
		call("GET", "status", TIMEOUT_MS),
		call("GET", `points?${query}`, TIMEOUT_MS),
	]).catch(() => null);

	if (mine !== round)
		return;
	timer = setTimeout(refresh, PERIOD_MS);
	if (!replies || replies.some(reply => reply.status !== 200)) {
		find("#lost").hidden = false;
		setText(find("#summary"), "Not connected");
		forget();
		return;
	}

	shown = { status: replies[0].body, page: replies[1].body };
	shownAt = askedAt;
	find("#lost").hidden = true;
	showSummary(shown.status);
	show(shown.status, shown.page);
	if (view.offset && view.offset >= shown.page.total)
		change({ offset: 0 });
}

/** @param {Partial<typeof view>} changes */
function change(changes) {
	Object.assign(view, changes);
	find("#only-alarms").setAttribute("aria-pressed", String(view.alarms));
	refresh();
}

find("#filter").oninput = () => change({ match: find("#filter").value.trim(), offset: 0 });
find("#only-alarms").onclick = () => change({ alarms: !view.alarms, offset: 0 });
find("#previous").onclick = () => change({ offset: Math.max(0, view.offset - PAGE) });
find("#next").onclick = () => change({ offset: view.offset + PAGE });
document.addEventListener("visibilitychange", refresh);
refresh();
