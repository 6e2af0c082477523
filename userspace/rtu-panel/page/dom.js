// SPDX-License-Identifier: GPL-2.0
// Changes the page in place, so that focus and selection survive. Text stays text.

/**
 * @param {string} selector
 * @param {ParentNode} [within]
 * @returns {any}
 */
export function find(selector, within = document) {
	return within.querySelector(selector);
}

/**
 * @param {Node} node
 * @param {string} text
 */
export function setText(node, text) {
	if (node.textContent !== text)
		node.textContent = text;
}

/**
 * Gives a parent one child for each item, made from a template and kept by the item's name.
 * @template {{name: string}} T
 * @param {HTMLElement} parent
 * @param {string} template
 * @param {T[]} items
 * @param {(element: HTMLElement, item: T) => void} fill
 */
export function showList(parent, template, items, fill) {
	const names = new Set(items.map(item => item.name));
	const kept = new Map();

	for (const child of Array.from(parent.children)) {
		const name = child.getAttribute("data-name") || "";

		if (names.has(name))
			kept.set(name, child);
		else
			child.remove();
	}

	let next = parent.firstElementChild;

	for (const item of items) {
		const element = kept.get(item.name) ||
			find(template).content.firstElementChild.cloneNode(true);

		element.dataset.name = item.name;
		if (element === next)
			next = element.nextElementSibling;
		else
			parent.insertBefore(element, next);
		fill(element, item);
	}
}
