// archipelago.js plays every slot of a room to its goal, or checks that a restarted room remembers that game.
//
//     node play.js play|resume URL NAME GAME [NAME GAME]...
import assert from "node:assert/strict";
import { setTimeout as sleep } from "node:timers/promises";

import { Client, clientStatuses } from "archipelago.js";
import { WebSocket } from "ws";

Object.assign(globalThis, { WebSocket });

/**
 * @param {string} what
 * @param {() => boolean | Promise<boolean>} condition
 */
async function eventually(what, condition) {
  const deadline = Date.now() + 30_000;
  while (!(await condition())) {
    assert(Date.now() < deadline, `timed out waiting until ${what}`);
    await sleep(20);
  }
}

/**
 * Uses what a client offers besides checks.
 * @param {Client} speaker
 * @param {Client} listener
 */
async function talk(speaker, listener) {
  await speaker.messages.say("Ahoy, 世界!");
  await eventually("chat arrives", () => listener.messages.log.some(({ text }) => text.includes("Ahoy, 世界!")));

  const [location] = speaker.room.missingLocations;
  await speaker.scout([location], 2);
  await eventually("the hint arrives", () => speaker.items.hints.some(({ item }) => item.locationId === location));

  await speaker.storage.prepare("laps", 40).add(2).commit(true);

  let cause = "";
  listener.deathLink.on("deathReceived", (_source, _time, reason) => (cause = reason ?? ""));
  for (const client of [speaker, listener]) client.deathLink.enableDeathLink();
  await listener.storage.fetch("_read_race_mode");
  speaker.deathLink.sendDeathLink(speaker.name, "fell off the sandbar");
  await eventually("the death link arrives", () => cause === "fell off the sandbar");
}

/**
 * Checks that each slot has what the room's locations hold for it, by name, and has finished.
 * @param {Client[]} clients
 */
async function verify(clients) {
  const placed = (await Promise.all(clients.map((client) => client.scout(client.room.allLocations, 0)))).flat();
  /** @param {import("archipelago.js").Item} item */
  const label = (item) => `${item.name} from ${item.sender.name}'s ${item.locationName}`;
  assert(placed.length > 0);
  assert(!placed.some((item) => label(item).includes("Unknown")), "the data package lacks a name");

  for (const client of clients) {
    const { self, slots } = client.players;
    const owed = placed.filter(({ receiver }) => [receiver.slot, ...slots[receiver.slot].group_members].includes(self.slot));
    const found = () => client.items.received.filter(({ locationId }) => locationId > 0);
    await eventually(`${self.name} has every item`, () => found().length >= owed.length);
    assert.deepEqual(found().map(label).sort(), owed.map(label).sort());
    await eventually(`${self.name} has finished`, async () => (await self.fetchStatus()) === clientStatuses.goal);
    assert.deepEqual(client.room.missingLocations, []);
    assert.equal(await client.storage.fetch("laps"), 42);
  }
  return placed.length;
}

const [round, url, ...slots] = process.argv.slice(2);
/** @type {Client[]} */
const clients = [];
for (let index = 0; index < slots.length; index += 2) {
  const client = new Client();
  await client.login(url, slots[index], slots[index + 1]);
  clients.push(client);
}
if (round === "play") {
  await talk(clients[0], clients[1]);
  for (const client of clients) {
    for (const location of client.room.missingLocations) client.check(location);
    client.goal();
  }
}
console.log(`archipelago.js, ${round}: ${clients.length} slots have finished, with ${await verify(clients)} items`);
for (const client of clients) client.socket.disconnect();
