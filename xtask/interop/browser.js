// From the options form through the lobby to two players finishing, with the tracker following.
// Usage: node browser.js TOMBOLO

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { setTimeout as sleep } from "node:timers/promises";
import { onStage } from "./browser-stage.js";

/** @typedef {import("playwright-core").Page} Page */

const PLAY_MS = 180_000;

/**
 * @param {Page} page
 * @param {string} name
 */
const press = (page, name) => page.getByRole("button", { name, exact: true }).or(page.getByRole("link", { name, exact: true })).click();

/**
 * Ada starts from a preset in the plain form, exports her file, and joins.
 * @param {Page} ada
 */
async function joinByForm(ada) {
  await press(ada, "Choose a game and options");
  await press(ada, "Options for Saltmarsh Light");
  await press(ada, "Afternoon Stroll");
  await ada.waitForURL(/preset=/);
  await ada.getByLabel("Your name in the game").fill("Ada");
  await ada.locator("#option-shards_needed input[type=number]").fill("2");
  await ada.getByText("Item & Location Options").click();
  await ada.locator("#option-start_inventory input[type=text]").fill("Rope");
  await ada.keyboard.press("Enter");
  const [download] = await Promise.all([ada.waitForEvent("download"), press(ada, "Export YAML")]);
  const exported = readFileSync(await download.path(), "utf8");
  for (const part of [/shards_needed: 2\n/, /tide: low\n/, /start_inventory:\n +Rope: 1\n/]) assert.match(exported, part);
  await press(ada, "Join the lobby");
}

/**
 * Bo hands in a file with a mistake, sees it in place, and mends it there.
 * @param {Page} bo
 */
async function joinByFile(bo) {
  const text = "name: <b>Bo\ngame: ChecksFinder\nChecksFinder:\n  accessibility: ful\n";
  await bo.getByLabel("Or hand in a player file").setInputFiles({ name: "bo.yaml", mimeType: "text/yaml", buffer: Buffer.from(text) });
  await press(bo, "Hand in");
  assert.equal(await bo.locator(".listing mark").textContent(), "ful");
  await bo.getByLabel("Edit it here").fill(text.replace("ful", "full"));
  await press(bo, "Save and check");
}

/**
 * Checks whatever is in logic, until the goal is.
 * @param {Page} page
 * @param {string} name
 */
async function finish(page, name) {
  await page.locator(`a[data-play="${name}"]`).click();
  await page.locator('#play[data-state="connected"]').waitFor();
  const open = page.locator('button[data-location][data-logic="open"][data-checked="false"]');
  const deadline = Date.now() + PLAY_MS;
  while ((await page.locator('#goal[data-logic="open"]').count()) === 0) {
    assert.ok(Date.now() < deadline, `${name} is stuck`);
    await open.evaluateAll((buttons) => buttons.forEach((button) => /** @type {HTMLElement} */ (button).click()));
    await sleep(200);
  }
  await page.locator("#goal").click();
  await page.locator("#confirm-yes").click();
  await page.locator('#play[data-finished="true"]').waitFor();
}

await onStage(process.argv[2] ?? "tombolo", [], async ({ visitor, faults }) => {
  const [organiser, ada, bo] = await Promise.all([visitor(), visitor(), visitor({ viewport: { width: 390, height: 844 } })]);
  await organiser.goto("/");
  await press(organiser, "Open a lobby");
  await organiser.getByLabel("Name of the lobby").fill("Friday night");
  await press(organiser, "Open the lobby");
  const invitation = await organiser.getByLabel("The lobby’s link").inputValue();

  await Promise.all([ada.goto(invitation), bo.goto(invitation)]);
  await joinByForm(ada);
  await joinByFile(bo);
  // From here on nobody reloads: each page follows by itself.
  await organiser.getByText("Ready", { exact: true }).nth(1).waitFor();
  await press(organiser, "Generate");
  await press(organiser, "Open a room");
  await organiser.locator("a[data-tracker]").first().click();
  await organiser.locator('#summary[data-checked="0"][data-finished="0"]').waitFor();

  await Promise.all([press(ada, "Go to the room"), press(bo, "Go to the room")]);
  await Promise.all([finish(ada, "Ada"), finish(bo, "<b>Bo")]);
  await organiser.locator('#summary[data-finished="2"]').waitFor();
  assert.equal(await organiser.locator('tr[data-slot][data-state="finished"]').count(), 2);
  assert.deepEqual(faults, []);
  console.log("Two players went from the options form to their goals, and the tracker followed.");
});
