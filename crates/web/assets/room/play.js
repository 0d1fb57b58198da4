// The play page: joins a client to the page's parts.

/** @import { Topic } from "./client.js" */
import { showMessage } from "./chat.js";
import { Client } from "./client.js";
import { find, onSubmit, setText } from "./dom.js";
import { drawHints, drawItems } from "./lists.js";
import { drawLocations, watchLocations } from "./locations.js";
import { Logic } from "./logic.js";

const STATES = {
  connecting: "Connecting",
  connected: "Connected",
  offline: "Reconnecting",
  password: "Password needed",
  refused: "Refused",
};

const page = find("play", HTMLElement);
const goal = find("goal", HTMLButtonElement);
const password = find("password", HTMLInputElement);
const { socket = "", room = "", seed = "", slot, name = "", game = "", plays } = page.dataset;
const url = `${location.protocol === "https:" ? "wss" : "ws"}://${location.host}${socket}`;

const logic = new Logic(page.dataset.logic, () => draw(new Set(["locations", "state"])));
/** @type {Client} */
const client = new Client(
  { url, room, seed, slot: Number(slot), name, game, plays: plays === "true" },
  { changed: draw, heard: (message) => showMessage(client, message) },
);
/** Once the room has let the player in, play goes on through a lost connection. */
let hasJoined = false;

/** @param {Set<Topic>} topics */
function draw(topics) {
  hasJoined ||= client.state === "connected";
  if (topics.has("state")) drawState();
  if (!hasJoined) return;
  if (topics.has("items")) {
    drawItems(client);
    logic.follow(client.items.length);
  }
  if (topics.has("locations")) drawLocations(client, logic, client.seat.plays);
  if (topics.has("hints")) drawHints(client);
}

function drawState() {
  const { state, problem, finished, unconfirmed } = client;
  const wasAsking = page.dataset.state === "password";
  Object.assign(page.dataset, { state, finished });
  const kept = state !== "connected" && unconfirmed.size > 0 ? ` · ${unconfirmed.size} kept to send` : "";
  const light = find("connection", HTMLElement);
  light.dataset.state = state === "connected" ? "live" : "offline";
  setText(light, STATES[state] + kept);

  const notice = find("problem", HTMLElement);
  setText(notice, problem);
  notice.hidden = !problem;
  find("login", HTMLElement).hidden = state !== "password";
  if (state === "password" && !wasAsking) password.select();
  find("table", HTMLElement).hidden = !hasJoined;

  const reach = logic.reach("goal");
  const isDone = finished || unconfirmed.has("goal");
  goal.dataset.logic = reach.logic;
  goal.disabled = isDone || !client.seat.plays;
  const standing = { open: "In logic", closed: reach.needs, unknown: "Report it when you have won" }[reach.logic];
  setText(find("goal-note", HTMLElement), finished ? "Reached. Well played!" : isDone ? "Not confirmed yet" : standing);
}

/**
 * Neither a check nor the goal can be taken back.
 * @param {string} question
 * @param {string} detail
 * @param {number | "goal"} deed
 */
function confirmThen(question, detail, deed) {
  const dialog = find("confirm", HTMLDialogElement);
  setText(find("confirm-question", HTMLElement), question);
  setText(find("confirm-detail", HTMLElement), `${detail} This cannot be undone.`);
  dialog.returnValue = "";
  dialog.addEventListener("close", () => dialog.returnValue === "yes" && client.achieve(deed), { once: true });
  dialog.showModal();
}

/** @param {number | "goal"} place */
function warning(place) {
  const { needs } = logic.reach(place);
  return needs && `It is out of logic: ${needs}.`;
}

/**
 * @param {string} form
 * @param {string} input
 * @param {string} prefix
 */
function sayOnSubmit(form, input, prefix) {
  const field = find(input, HTMLInputElement);
  onSubmit(form, () => {
    if (field.value.trim() && client.say(prefix + field.value)) field.value = "";
  });
}

watchLocations(
  (id, place) => (warning(id) ? confirmThen(`Check ${place}?`, warning(id), id) : client.achieve(id)),
  () => draw(new Set(["locations"])),
);
goal.addEventListener("click", () => confirmThen("Report your goal?", warning("goal"), "goal"));
onSubmit("login", () => client.connect(password.value));
sayOnSubmit("chat-form", "chat", "");
sayOnSubmit("hint-form", "hint-item", "!hint ");
client.connect();
