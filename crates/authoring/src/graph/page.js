// Zooming, dragging, searching and choosing a region. The address holds the chosen region, so Back works.

const MAX_HITS = 200;
// An entrance counts for its rule, and where it starts; its name would repeat the region at its far end.
const SEARCHED = '[data-list="Locations"] li, [data-list="Events"] li, [data-list="Exits"] .rule';

/**
 * @template {Element} T
 * @param {string} id
 * @param {new () => T} type
 * @returns {T}
 */
function element(id, type) {
  const found = document.getElementById(id);
  if (!(found instanceof type)) throw new Error(`the page has no ${id}`);
  return found;
}

const view = element("view", HTMLElement);
const drawing = element("drawing", SVGSVGElement);
const search = element("search", HTMLInputElement);
const size = drawing.viewBox.baseVal;
const sections = [...document.querySelectorAll("section")].filter((section) => section.dataset.region);
let scale = 1;
let dragged = 0;

/** @returns {number} The scale at which the whole map shows. */
function fitting() {
  return Math.min(1, view.clientWidth / size.width, view.clientHeight / size.height);
}

/**
 * Zooms, keeping a point of the view where it is.
 * @param {number} wanted
 * @param {number} [x]
 * @param {number} [y]
 */
function zoom(wanted, x = view.clientWidth / 2, y = view.clientHeight / 2) {
  const [left, top] = [(view.scrollLeft + x) / scale, (view.scrollTop + y) / scale];
  scale = Math.min(3, Math.max(fitting(), wanted));
  drawing.style.width = `${size.width * scale}px`;
  drawing.style.height = `${size.height * scale}px`;
  view.scrollTo(left * scale - x, top * scale - y);
}

/**
 * Gives a class to these elements of the drawing, and takes it from the others.
 * @param {string} name
 * @param {Iterable<Element>} elements
 */
function mark(name, elements) {
  drawing.querySelectorAll(`.${name}`).forEach((old) => old.classList.remove(name));
  for (const each of elements) each.classList.add(name);
}

/**
 * Shows the region that the address names, or else the overview.
 * @param {boolean} centres Whether to bring it to the middle of the view, large enough to read.
 */
function showChosen(centres) {
  const id = location.hash.slice(2);
  const region = /^r\d+$/.test(id) ? document.getElementById(id) : null;
  for (const section of sections) section.hidden = section.dataset.region !== id;
  element("overview", HTMLElement).hidden = region !== null;
  mark("chosen", region ? [region] : []);
  mark("lit", region ? drawing.querySelectorAll(`.${id}`) : []);
  if (region && (centres || scale < 0.5)) {
    zoom(Math.max(scale, 0.9));
    region.scrollIntoView({ block: "center", inline: "center" });
  }
}

/**
 * @param {{ id: string, name: string, line: string }} found A region, and what was found there if not its name.
 * @returns {HTMLElement}
 */
function hit({ id, name, line }) {
  const entry = document.createElement("li");
  entry.append(
    Object.assign(document.createElement("a"), { href: `#/${id}`, textContent: name }),
    Object.assign(document.createElement("small"), { textContent: line }),
  );
  return entry;
}

/**
 * @param {string} text
 * @returns {string} The text as the search compares it.
 */
function plain(text) {
  return text.toLowerCase().replaceAll("_", " ");
}

/** Lists and marks the regions in which the search's text stands, those with it in their names first. */
function showFound() {
  const wanted = plain(search.value).trim();
  /** @param {Element | null} part */
  const holds = (part) => plain(part?.textContent ?? "").includes(wanted);
  const found = (wanted ? sections : []).flatMap((section) => {
    const [id, heading] = [section.dataset.region ?? "", section.querySelector("h2")];
    const line = holds(heading) ? "" : [...section.querySelectorAll(SEARCHED)].find(holds)?.closest("li")?.textContent;
    return typeof line === "string" ? [{ id, name: heading?.textContent ?? "", line }] : [];
  });
  found.sort((a, b) => Number(a.line !== "") - Number(b.line !== ""));
  mark("found", found.map(({ id }) => element(id, SVGGElement)));
  element("results", HTMLElement).hidden = !wanted;
  element("tally", HTMLElement).textContent = `Found in ${found.length} ${found.length === 1 ? "region" : "regions"}`;
  element("hits", HTMLElement).replaceChildren(...found.slice(0, MAX_HITS).map(hit));
}

view.addEventListener("pointerdown", () => (dragged = 0));
view.addEventListener("pointermove", (event) => {
  if (event.buttons !== 1 || event.pointerType !== "mouse" || event.target === view) return;
  dragged += Math.abs(event.movementX) + Math.abs(event.movementY);
  view.scrollBy(-event.movementX, -event.movementY);
});
document.addEventListener("click", (event) => {
  const target = event.target instanceof Element ? event.target : null;
  const link = target?.closest("a")?.getAttribute("href");
  const isOnMap = drawing.contains(target);
  if (!link && !isOnMap) return;
  event.preventDefault();
  if (isOnMap && dragged > 4) return;
  // With the slash, the address names no element, so the browser does no scrolling of its own.
  history.pushState(null, "", `#/${link?.replace(/^#\/?/, "") ?? target?.closest(".region")?.id ?? ""}`);
  showChosen(Boolean(link));
});
view.addEventListener(
  "wheel",
  (event) => {
    if (!event.ctrlKey && !event.metaKey) return;
    event.preventDefault();
    const { left, top } = view.getBoundingClientRect();
    zoom(scale * Math.exp(-event.deltaY / 400), event.clientX - left, event.clientY - top);
  },
  { passive: false },
);
element("smaller", HTMLElement).addEventListener("click", () => zoom(scale / 1.4));
element("larger", HTMLElement).addEventListener("click", () => zoom(scale * 1.4));
element("fit", HTMLElement).addEventListener("click", () => zoom(0));
element("actual", HTMLElement).addEventListener("click", () => zoom(1));
search.addEventListener("input", showFound);
search.addEventListener("keydown", (event) => {
  if (event.key === "Enter") element("hits", HTMLElement).querySelector("a")?.click();
});
addEventListener("popstate", () => showChosen(true));
if (fitting() > 0.7) zoom(0, 0, 0);
showChosen(true);
