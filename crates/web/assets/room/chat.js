// The room's messages.

/** @import { Client } from "./client.js" */
/** @import { Message, Part } from "./protocol.js" */
import { element, find } from "./dom.js";
import { worth } from "./protocol.js";

const LINES_KEPT = 300;
/** Above this many slots, other people's items would drown the chat. */
const CROWD = 30;
const TOAST_MS = 4000;

const log = find("log", HTMLElement);
const lines = find("lines", HTMLElement);
const everything = find("log-everything", HTMLInputElement);
everything.checked = Number(log.dataset.slots) <= CROWD;

/** @type {Message[]} */
let waiting = [];
let toastTimer = 0;

/**
 * @param {Client} client
 * @param {Message} message
 */
export function showMessage(client, message) {
  if (!everything.checked && isOthers(client, message)) return;
  // A release brings thousands at once, and only the last are worth drawing.
  if (waiting.length === 0) setTimeout(() => draw(client), 50);
  waiting.push(message);
}

/**
 * @param {Client} client
 * @param {Message} message
 */
function isOthers(client, { type, item, receiving }) {
  if (type === "Join" || type === "Part" || type === "TagsChanged") return true;
  return type === "ItemSend" && item?.player !== client.seat.slot && !client.receivesFor(receiving ?? 0);
}

/** @param {Client} client */
function draw(client) {
  const isAtEnd = log.scrollHeight - log.scrollTop - log.clientHeight < 40;
  for (const { data, type } of waiting.slice(-LINES_KEPT)) {
    const line = element("li", "", ...data.map((part) => drawPart(client, part)));
    line.dataset.type = type ?? "";
    lines.append(line);
  }
  const news = waiting.findLast((message) => message.type === "ItemSend" && !isOthers(client, message));
  if (news) showToast(client, news);
  waiting = [];
  while (lines.childElementCount > LINES_KEPT) lines.firstElementChild?.remove();
  if (isAtEnd) log.scrollTop = log.scrollHeight;
}

/**
 * On a phone the log is far from the location that was pressed.
 * @param {Client} client
 * @param {Message} message
 */
function showToast(client, { data }) {
  const toast = find("toast", HTMLElement);
  toast.replaceChildren(...data.map((part) => drawPart(client, part)));
  toast.hidden = false;
  clearTimeout(toastTimer);
  toastTimer = setTimeout(() => (toast.hidden = true), TOAST_MS);
}

/**
 * @param {Client} client
 * @param {Part} part
 */
function drawPart({ names }, { type, text = "", player = 0, flags = 0 }) {
  switch (type) {
    case "player_id":
      return element("strong", "", element("bdi", "", names.player(Number(text))));
    case "item_id":
      return element("span", worth(flags), names.item(player, Number(text)));
    case "location_id":
      return names.location(player, Number(text));
    default:
      return text;
  }
}
