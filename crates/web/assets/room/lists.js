// The lists of items and of hints.

/** @import { Client } from "./client.js" */
import { element, find, setText } from "./dom.js";
import { HINT_STATUS, worth } from "./protocol.js";

/**
 * Each kind once, the latest first.
 * @param {Client} client
 */
export function drawItems({ items, names, seat }) {
  /** @type {Map<number, {count: number, flags: number, from: number}>} */
  const held = new Map();
  for (const { item, flags, player } of items.toReversed()) {
    const known = held.get(item) ?? { count: 0, flags, from: player };
    held.set(item, { ...known, count: known.count + 1, flags: known.flags | flags });
  }
  const rows = [...held].map(([item, { count, flags, from }]) => {
    const name = element("span", worth(flags), names.item(seat.slot, item), count > 1 ? ` ×${count}` : "");
    const origin = from === seat.slot ? "own world" : from === 0 ? "given" : `from ${names.player(from)}`;
    return element("li", "", name, element("small", "", origin));
  });
  find("items", HTMLElement).replaceChildren(...rows);
  setText(find("item-count", HTMLElement), String(items.length));
}

/**
 * Those that are still to be found come first.
 * @param {Client} client
 */
export function drawHints({ hints, names, seat, hintPoints, hintCost }) {
  const sorted = hints.toSorted((a, b) => Number(a.found) - Number(b.found) || b.status - a.status);
  const rows = sorted.map((hint) => {
    const { receiving_player: receiver, finding_player: finder } = hint;
    const item = element("span", worth(hint.item_flags), names.item(receiver, hint.item));
    const place = element("strong", "", names.location(finder, hint.location));
    const world = `${names.player(finder)}'s world${hint.entrance ? `, by ${hint.entrance}` : ""}`;
    const text = element("span", "", item, ` for ${names.player(receiver)} is at `, place, ` in ${world}`);
    return element("li", hint.found ? "found" : "", text, element("small", "", HINT_STATUS.get(hint.status) ?? ""));
  });
  find("hints", HTMLElement).replaceChildren(...rows);
  setText(find("hint-points", HTMLElement), hintCost ? `${hintPoints} points, ${hintCost} a hint` : "free");

  const choices = find("item-names", HTMLDataListElement);
  if (!choices.hasChildNodes()) choices.append(...names.itemsOf(seat.game).map((name) => new Option(name)));
}
