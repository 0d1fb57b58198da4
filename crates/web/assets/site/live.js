// Keeps the element with `data-live` the same as what its address answers. Any node can answer, so it asks in turns.

const EAGER_MS = 500;
const CALM_MS = 2000;
const FAILING_MS = 8000;
/** Many people watch a large lobby, so each waits a millisecond longer for this many characters. */
const CHARACTERS_PER_MS = 30;

/**
 * Replaces only the sections that differ, and puts the keyboard's focus back.
 * @param {HTMLElement} region
 * @param {string} html
 */
function update(region, html) {
  const next = document.createElement("template");
  next.innerHTML = html;
  const focused = region.contains(document.activeElement) ? document.activeElement : null;
  const present = [...region.children];
  const wanted = [...next.content.children].map((fresh) => present.find((old) => old.isEqualNode(fresh)) ?? fresh);
  for (const old of present) if (!wanted.includes(old)) old.remove();
  wanted.forEach((section, index) => {
    if (section !== region.children[index]) region.insertBefore(section, region.children[index] ?? null);
  });
  if (focused && !focused.isConnected) {
    const twin = [...region.querySelectorAll(focused.localName)].find((control) => control.isEqualNode(focused));
    if (twin instanceof HTMLElement) twin.focus({ preventScroll: true });
  }

  for (const part of document.querySelectorAll("[data-needs]")) {
    part.toggleAttribute("hidden", !region.querySelector(part.getAttribute("data-needs") ?? ""));
  }
  const onward = region.querySelector("a[data-follow]");
  if (onward instanceof HTMLAnchorElement) location.replace(onward.href);
}

/**
 * @param {HTMLElement} region
 * @param {string} address
 */
function follow(region, address) {
  const pause = () => (region.querySelector("[data-hurry]") ? EAGER_MS : CALM_MS) + region.innerHTML.length / CHARACTERS_PER_MS;
  async function look() {
    if (document.hidden) return document.addEventListener("visibilitychange", look, { once: true });
    try {
      const response = await fetch(address);
      if (response.status === 404) return location.reload();
      if (response.ok) update(region, await response.text());
      setTimeout(look, response.ok ? pause() : FAILING_MS);
    } catch {
      setTimeout(look, FAILING_MS);
    }
  }
  setTimeout(look, pause());
}

for (const region of document.querySelectorAll("[data-live]")) {
  if (region instanceof HTMLElement && region.dataset.live) follow(region, region.dataset.live);
}
