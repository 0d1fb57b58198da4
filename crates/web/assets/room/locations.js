// The buttons of the locations, which the server lays out by region.

/** @import { Client } from "./client.js" */
/** @import { Logic } from "./logic.js" */
import { find, setText } from "./dom.js";

const list = find("locations", HTMLElement);
const search = find("location-search", HTMLInputElement);
const show = find("location-show", HTMLSelectElement);

const regions = [...list.querySelectorAll("details")].map((section) => ({
  section,
  name: section.querySelector(".region-name")?.textContent?.toLowerCase() ?? "",
  count: section.querySelector(".region-count") ?? section,
  places: [...section.querySelectorAll("button")].map((button) => ({
    button,
    id: Number(button.dataset.location),
    name: button.dataset.name ?? "",
    note: button.querySelector(".place-note") ?? button,
  })),
}));

/**
 * @param {(id: number, name: string) => void} chosen Called with a location that is clicked.
 * @param {() => void} filtered Called when the filter changes.
 */
export function watchLocations(chosen, filtered) {
  for (const { button, id, name } of regions.flatMap(({ places }) => places)) {
    button.addEventListener("click", () => button.ariaDisabled === "false" && chosen(id, name));
  }
  search.addEventListener("input", filtered);
  show.addEventListener("input", filtered);
}

/**
 * @param {Client} client
 * @param {Logic} logic
 * @param {boolean} canCheck
 */
export function drawLocations(client, logic, canCheck) {
  const wanted = search.value.trim().toLowerCase();
  const hinted = hintedItems(client);
  const all = { done: 0, open: 0, total: 0 };
  for (const region of regions) {
    const here = { done: 0, open: 0, total: region.places.length };
    for (const { button, id, name, note } of region.places) {
      const checked = client.checked.has(id) ? "true" : client.unconfirmed.has(id) ? "pending" : "false";
      const reach = logic.reach(id);
      const isLeft = checked === "false";
      const isOpen = isLeft && reach.logic === "open";
      Object.assign(button.dataset, { checked, logic: reach.logic });
      // Unlike `disabled`, this leaves the keyboard's focus where it is.
      button.ariaDisabled = String(!(isLeft && canCheck));
      const notes = isLeft ? [hinted.get(id), reach.needs] : [checked === "pending" && "not confirmed yet"];
      button.title = notes.filter(Boolean).join(" · ");
      setText(note, button.title);
      const isWanted = show.value === "all" || (isLeft && (show.value === "left" || reach.logic !== "closed"));
      // If it went at once, the second half of a double click would check its neighbour.
      const isShown = isWanted || button === document.activeElement;
      button.hidden = !isShown || !(name.toLowerCase().includes(wanted) || region.name.includes(wanted));
      here.done += Number(!isLeft);
      here.open += Number(isOpen);
    }
    region.section.hidden = region.places.every(({ button }) => button.hidden);
    setText(region.count, tally(here));
    all.done += here.done;
    all.open += here.open;
    all.total += here.total;
  }
  const isIdle = all.open === 0 && logic.reach("goal").logic === "closed" && !client.finished;
  find("stuck", HTMLElement).hidden = !isIdle || client.unconfirmed.size > 0 || !logic.isCurrent;
  find("no-locations", HTMLElement).hidden = regions.some(({ section }) => !section.hidden);
  setText(find("location-count", HTMLElement), tally(all));
  find("location-progress", HTMLProgressElement).value = all.done;
}

/** @param {{done: number, open: number, total: number}} counts */
function tally({ done, open, total }) {
  return `${done} / ${total}${open > 0 ? ` · ${open} in logic` : ""}`;
}

/** @param {Client} client */
function hintedItems({ hints, names, seat }) {
  const own = hints.filter((hint) => hint.finding_player === seat.slot);
  return new Map(
    own.map(({ location, receiving_player: receiver, item }) => [
      location,
      `holds ${names.item(receiver, item)} for ${names.player(receiver)}`,
    ]),
  );
}
