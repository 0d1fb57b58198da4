// Keeps a room or tracker page current. The server draws everything: when its event stream tells of a change, the
// page is fetched again and changed in place.

import { find, setText } from "./dom.js";
import { morph } from "./morph.js";

const LEAST_GAP_MS = 700;
/** Times such as "5 min ago" age even in a quiet room. */
const QUIET_POLL_MS = 30_000;
/** For when the server has no stream to spare. */
const FALLBACK_POLL_MS = 5000;
const COMPLAINT_MS = 4000;

const page = find("live", HTMLElement);
const light = find("live-light", HTMLElement);
const logPollMs = Number(page.dataset.poll ?? Infinity);

/** @type {EventSource | undefined} */
let stream;
let pollTimer = 0;
let isFetching = false;
let isStale = false;
let isRefused = false;

async function refresh() {
  isStale = true;
  if (isFetching || document.hidden) return;
  isFetching = true;
  isStale = false;
  clearTimeout(pollTimer);
  const reached = await load().catch(() => false);
  if (reached) listen();
  const isLive = reached && !isRefused;
  light.dataset.state = reached ? "live" : "offline";
  setText(light, reached ? "Live" : "Reconnecting");
  pollTimer = setTimeout(refresh, Math.min(logPollMs, isLive ? QUIET_POLL_MS : FALLBACK_POLL_MS));
  setTimeout(() => {
    isFetching = false;
    if (isStale) void refresh();
  }, LEAST_GAP_MS);
}

/** @returns {Promise<boolean>} Whether the server answered with the page. */
async function load() {
  const response = await fetch(location.href, { cache: "no-store", signal: AbortSignal.timeout(20_000) });
  const fresh = new DOMParser().parseFromString(await response.text(), "text/html").getElementById("live");
  if (fresh) morph(page, fresh);
  return fresh !== null;
}

function listen() {
  if (document.hidden || (stream && stream.readyState !== EventSource.CLOSED)) return;
  stream = new EventSource(page.dataset.events ?? "");
  stream.addEventListener("progress", () => {
    isRefused = false;
    void refresh();
  });
  stream.addEventListener("error", () => {
    if (!isRefused) void refresh();
    isRefused = true;
  });
}

// A browser has six connections to a host, so a tab that is out of sight gives its own up.
document.addEventListener("visibilitychange", () => (document.hidden ? stream?.close() : void refresh()));

page.addEventListener("input", ({ target }) => {
  const form = target instanceof Element ? target.closest("form[data-search]") : null;
  if (!(form instanceof HTMLFormElement)) return;
  const query = String(fieldsOf(form));
  history.replaceState(null, "", query ? `?${query}` : location.pathname);
  void refresh();
});

page.addEventListener("submit", async (event) => {
  const form = event.target;
  if (!(form instanceof HTMLFormElement) || form.method !== "post") return;
  event.preventDefault();
  const response = await fetch(form.action, { method: "POST", body: fieldsOf(form) }).catch(() => undefined);
  if (response?.ok) form.reset();
  // It is never sent again by itself, since it may have been carried out.
  else complain(form, `The room did not confirm that (${response ? `error ${response.status}` : "no connection"}).`);
  void refresh();
});

/**
 * @param {HTMLFormElement} form
 * @param {string} text
 */
function complain(form, text) {
  const field = form.querySelector("input");
  field?.setCustomValidity(text);
  field?.reportValidity();
  setTimeout(() => field?.setCustomValidity(""), COMPLAINT_MS);
}

/** @param {HTMLFormElement} form */
function fieldsOf(form) {
  const fields = new URLSearchParams();
  for (const [name, value] of new FormData(form)) if (typeof value === "string" && value) fields.append(name, value);
  return fields;
}

listen();
