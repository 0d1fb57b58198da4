// Makes the options form nicer to use: sliders, chances and pickers. The form's own fields stay what is sent.

/**
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {Record<string, unknown>} properties
 * @param {(Node | string)[]} children
 * @returns {HTMLElementTagNameMap[Tag]}
 */
function make(tag, properties, ...children) {
  const element = document.createElement(tag);
  Object.assign(element, properties);
  element.append(...children);
  return element;
}

/**
 * @param {ParentNode} parent
 * @param {string} type
 */
function inputOf(parent, type) {
  return [...parent.querySelectorAll("input")].find((input) => input.type === type);
}

/**
 * Shows a row's slider, and keeps it and the number beside it in step.
 * @param {Element} row
 */
function joinSlider(row) {
  const [slider, number] = [inputOf(row, "range"), inputOf(row, "number")];
  if (!slider || !number) return;
  slider.hidden = false;
  slider.addEventListener("input", () => (number.value = slider.value));
  number.addEventListener("input", () => (slider.value = number.value));
}

/**
 * A typed value and a list of named ones, of which the one last touched counts.
 * @param {Element} pair
 */
function joinChoice(pair) {
  const select = pair.querySelector("select");
  if (!select) return;
  const show = () => {
    const number = select.selectedOptions[0]?.dataset.number;
    for (const input of pair.querySelectorAll("input")) {
      if (number && Number(number) >= Number(input.min) && Number(number) <= Number(input.max)) input.value = number;
      input.classList.toggle("overruled", select.value !== "" && input.value !== number);
    }
  };
  pair.addEventListener("input", ({ target }) => {
    if (target !== select) select.value = "";
    show();
  });
  show();
}

/**
 * Shows each value's chance, and keeps a blank row at the end where the option takes values of one's own.
 * @param {Element} table
 */
function joinWeights(table) {
  const last = table.lastElementChild;
  const blank = last && inputOf(last, "text") && last.cloneNode(true);
  const show = () => {
    if (blank && inputOf(table.lastElementChild ?? table, "text")?.value) {
      table.append(blank.cloneNode(true));
      joinSlider(table.lastElementChild ?? table);
    }
    const rows = [...table.children];
    const weights = rows.map((row) => Math.max(0, Number(inputOf(row, "number")?.value)));
    const total = weights.reduce((sum, weight) => sum + weight, 0);
    rows.forEach((row, index) => {
      const weight = weights[index] ?? 0;
      row.classList.toggle("never", weight === 0);
      row.querySelector(".share")?.replaceChildren(weight ? `${Math.round((100 * weight) / total) || "<1"}%` : "");
    });
  };
  for (const row of table.children) joinSlider(row);
  table.addEventListener("input", show);
  show();
}

/**
 * Stands in for a text area of names, one on each line, with or without counts.
 * @param {HTMLTextAreaElement} area
 */
function addPicker(area) {
  const { picker, list } = area.dataset;
  const entries = area.value.split("\n").filter((line) => line.trim()).map((line) => {
    const counted = picker === "counts" ? /^(.*):\s*(-?\d+)\s*$/.exec(line) : null;
    return { name: counted?.[1] ?? line, count: counted?.[2] ?? "1" };
  });
  const chips = make("ul", { className: "chips" });
  const field = make("input", { type: "text", placeholder: list ? "Type to search" : "A name", ariaLabel: `Add to ${area.ariaLabel}` });
  if (list) field.setAttribute("list", list);

  const store = () => (area.value = entries.map(({ name, count }) => (picker === "counts" ? `${name}: ${count}` : name)).join("\n"));
  /** @param {{ name: string, count: string }} entry */
  const chip = (entry) => {
    const remove = make("button", { type: "button", ariaLabel: `Remove ${entry.name}` }, "×");
    remove.addEventListener("click", () => {
      entries.splice(entries.indexOf(entry), 1);
      remove.parentElement?.remove();
      store();
      field.focus();
    });
    const count = make("input", { type: "number", value: entry.count, ariaLabel: `How many of ${entry.name}` });
    count.addEventListener("input", () => {
      entry.count = String(Math.trunc(Number(count.value)));
      store();
    });
    return make("li", {}, make("span", {}, entry.name), ...(picker === "counts" ? [count] : []), remove);
  };
  const add = () => {
    const entry = { name: field.value, count: "1" };
    field.value = "";
    if (!entry.name.trim() || (picker !== "list" && entries.some(({ name }) => name === entry.name))) return;
    entries.push(entry);
    chips.append(chip(entry));
    store();
  };
  field.addEventListener("keydown", (event) => {
    if (event.key !== "Enter") return;
    event.preventDefault();
    add();
  });
  // Choosing a suggestion adds it, and a name that was typed but not added still counts.
  field.addEventListener("input", (event) => {
    if (!(event instanceof InputEvent) || event.inputType === "insertReplacementText") add();
  });
  area.form?.addEventListener("submit", add);

  chips.append(...entries.map(chip));
  area.hidden = true;
  area.after(make("div", { className: "copy" }, field, make("button", { type: "button", onclick: add }, "Add")), chips);
}

document.querySelectorAll(".range").forEach(joinSlider);
document.querySelectorAll(".range, .either").forEach(joinChoice);
document.querySelectorAll(".weights").forEach(joinWeights);
for (const area of document.querySelectorAll("textarea")) if (area.dataset.picker) addPicker(area);

// A browser cannot point at a wrong value in a folded group.
document.addEventListener("invalid", ({ target }) => {
  if (target instanceof Element) target.closest("details")?.setAttribute("open", "");
}, true);

// Enter would press the form's first button, which exports.
document.querySelector(".actions .copy")?.addEventListener("keydown", (event) => {
  if (!(event instanceof KeyboardEvent && event.key === "Enter" && event.target instanceof HTMLInputElement)) return;
  event.preventDefault();
  event.target.parentElement?.querySelector("button")?.click();
});

// Going to a preset or to the other form keeps the name.
const name = document.querySelector('#options input[name="name"]');
if (name instanceof HTMLInputElement) {
  name.value ||= sessionStorage.getItem("name") ?? "";
  name.addEventListener("input", () => sessionStorage.setItem("name", name.value));
}
