// What every page can use: copy buttons, confirmations, local times and filters.

/**
 * Copies the field beside a button. The clipboard's own API exists only under HTTPS.
 * @param {HTMLElement} button
 */
async function copy(button) {
  const field = button.parentElement?.querySelector("input");
  if (!field) return;
  field.select();
  const copied = await navigator.clipboard?.writeText(field.value).then(() => true, () => false);
  button.textContent = copied || document.execCommand("copy") ? "Copied" : "Selected";
  setTimeout(() => (button.textContent = "Copy"), 1500);
}

/**
 * Shows each `<time datetime data-local>` in the visitor's own zone.
 * @param {ParentNode} root
 */
export function localizeTimes(root) {
  for (const time of root.querySelectorAll("time")) {
    if (!("local" in time.dataset)) continue;
    time.textContent = new Date(time.dateTime).toLocaleString([], { dateStyle: "medium", timeStyle: "short" });
  }
}

document.addEventListener("click", ({ target }) => {
  if (!(target instanceof HTMLElement)) return;
  if ("copy" in target.dataset) copy(target);
  if ("back" in target.dataset) history.back();
});

document.addEventListener("submit", (event) => {
  const question = event.target instanceof HTMLElement && event.target.dataset.confirm;
  if (question && !confirm(question)) event.preventDefault();
});

// An `<input data-filter="SELECTOR">` hides the matches of its selector that lack its text.
document.addEventListener("input", ({ target }) => {
  if (!(target instanceof HTMLInputElement) || !target.dataset.filter) return;
  const wanted = target.value.trim().toLowerCase();
  for (const entry of document.querySelectorAll(target.dataset.filter)) {
    entry.toggleAttribute("hidden", !entry.textContent?.toLowerCase().includes(wanted));
  }
});

localizeTimes(document);
