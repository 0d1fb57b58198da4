// Changing a part of the page in place, which keeps the focus, the selection and what has been typed.

/**
 * Makes `old` look like `fresh`, and may take nodes out of `fresh` to do so.
 * @param {Element} old
 * @param {Element} fresh
 */
export function morph(old, fresh) {
  // Such an element is a script's to fill.
  if (old.hasAttribute("data-keep")) return;
  copyAttributes(old, fresh);
  const wanted = [...fresh.childNodes];
  const present = [...old.childNodes];
  wanted.forEach((node, position) => {
    const current = present[position];
    if (!current) old.append(node);
    else if (current.isEqualNode(node)) return;
    else if (current instanceof Element && node instanceof Element && isSame(current, node)) morph(current, node);
    else current.replaceWith(node);
  });
  for (const extra of present.slice(wanted.length)) extra.remove();
}

/**
 * @param {Element} one
 * @param {Element} other
 */
function isSame(one, other) {
  return one.tagName === other.tagName && one.id === other.id;
}

/**
 * @param {Element} old
 * @param {Element} fresh
 */
function copyAttributes(old, fresh) {
  // Whether a section is unfolded is the reader's choice.
  const names = new Set([...old.getAttributeNames(), ...fresh.getAttributeNames()].filter((name) => name !== "open"));
  for (const name of names) {
    const value = fresh.getAttribute(name);
    if (value === null) old.removeAttribute(name);
    else if (value !== old.getAttribute(name)) old.setAttribute(name, value);
  }
}
