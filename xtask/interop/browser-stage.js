// A web host on loopback, and a Chromium whose visitors note everything that goes wrong.

import { spawn } from "node:child_process";
import { existsSync, mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { delimiter, join } from "node:path";
import { createInterface } from "node:readline";
import { chromium } from "playwright-core";

const PATIENCE_MS = 60_000;
const QUIET = ["--disable-gpu", "--disable-quic", "--disable-background-networking", "--disable-component-update", "--disable-sync"];

function findChromium() {
  const folders = (process.env.PATH ?? "").split(delimiter);
  const candidates = ["chromium", "chromium-browser", "google-chrome", "chrome.exe"].flatMap((name) => folders.map((folder) => join(folder, name)));
  const found = process.env.CHROMIUM ?? candidates.find((path) => existsSync(path));
  if (!found) throw new Error("there is no chromium on PATH; install it, or name it in CHROMIUM");
  return found;
}

/**
 * @typedef {object} Stage
 * @property {string} url
 * @property {(options?: import("playwright-core").BrowserContextOptions) => Promise<import("playwright-core").Page>} visitor
 *   A page in a browser profile of its own.
 * @property {string[]} faults Console errors, uncaught exceptions, policy violations and requests to other hosts.
 */

/**
 * Runs `play`, and ends the web host and the browser whatever comes of it.
 * @param {string} program
 * @param {string[]} flags
 * @param {(stage: Stage) => Promise<void>} play
 */
export async function onStage(program, flags, play) {
  const data = mkdtempSync(join(tmpdir(), "tombolo-browser-"));
  // All the visitors have one address, and click faster than people do.
  const own = ["--host", "127.0.0.1", "--port", "0", "--data", data, "--room-ports", "none", "--rate-limit", "0"];
  const host = spawn(program, ["web", ...own, ...flags], { stdio: ["ignore", "pipe", "inherit"], env: { ...process.env, TOMBOLO_DATABASE: "" } });
  const ended = new Promise((resolve) => host.on("close", resolve));
  let browser;
  try {
    const { value: greeting = "" } = await createInterface(host.stdout)[Symbol.asyncIterator]().next();
    const url = /http:\S+/.exec(greeting)?.[0];
    if (!url) throw new Error("the web host did not start");
    const launched = (browser = await chromium.launch({ executablePath: findChromium(), args: QUIET }));
    /** @type {string[]} */
    const faults = [];
    /** @type {Stage["visitor"]} */
    const visitor = async (options) => {
      const context = await launched.newContext({ baseURL: url, ...options });
      context.setDefaultTimeout(PATIENCE_MS);
      await context.addInitScript("addEventListener('securitypolicyviolation', (e) => console.error('CSP', e.violatedDirective, e.blockedURI))");
      context.on("console", (message) => message.type() === "error" && faults.push(`${message.location().url}: ${message.text()}`));
      context.on("weberror", (error) => faults.push(String(error.error().stack)));
      context.on("request", (request) => request.url().startsWith(url) || faults.push(`a request went to ${request.url()}`));
      return context.newPage();
    };
    await play({ url, visitor, faults });
  } finally {
    await browser?.close();
    host.kill();
    await ended;
    rmSync(data, { recursive: true, force: true });
  }
}
