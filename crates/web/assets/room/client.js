// One slot's client: logs in, follows the room, and repeats what the room has not confirmed. It knows no page.

/** @import { Connected, Hint, Item, Message, Packet, RoomInfo, RoomUpdate } from "./protocol.js" */
import { Names } from "./names.js";
import { ALL_ITEMS, STATUS_GOAL, VERSION } from "./protocol.js";
import { Socket } from "./socket.js";
import { Unconfirmed, stored } from "./unconfirmed.js";

/**
 * @typedef {"connecting" | "connected" | "offline" | "password" | "refused"} State
 * @typedef {"state" | "locations" | "items" | "hints"} Topic
 *
 * @typedef {object} Seat
 * @property {string} url The room's WebSocket.
 * @property {string} room The room's id.
 * @property {string} seed The name of its multiworld.
 * @property {number} slot
 * @property {string} name
 * @property {string} game
 * @property {boolean} plays Whether it checks locations, or only watches and chats.
 *
 * @typedef {object} Listener
 * @property {(topics: Set<Topic>) => void} changed
 * @property {(message: Message) => void} heard
 */

export class Client {
  /** @type {State} */
  state = "connecting";
  /** Why the room refused the login. */
  problem = "";
  names = new Names();
  /** @type {Set<number>} */
  checked = new Set();
  /** @type {Item[]} */
  items = [];
  /** @type {Hint[]} */
  hints = [];
  hintPoints = 0;
  finished = false;

  #listener;
  #socket;
  #keys;
  #password;
  #locationCount = 0;
  #hintPercent = 0;
  /** @type {Set<Topic>} */
  #changes = new Set();

  /**
   * @param {Seat} seat
   * @param {Listener} listener
   */
  constructor(seat, listener) {
    this.seat = seat;
    this.unconfirmed = new Unconfirmed(`${seat.room} ${seat.slot}`);
    this.#listener = listener;
    this.#keys = {
      hints: `_read_hints_0_${seat.slot}`,
      status: `_read_client_status_0_${seat.slot}`,
      password: `tombolo password ${seat.room} ${seat.slot}`,
    };
    this.#password = stored(() => sessionStorage.getItem(this.#keys.password)) ?? "";
    this.#socket = new Socket(seat.url, {
      receive: (packets) => {
        for (const packet of packets) this.#receive(packet);
        this.#report();
      },
      probe: () => this.#socket.send({ cmd: "Get", keys: [] }),
      lost: () => {
        this.#enter("offline");
        this.#report();
      },
    });
  }

  /** The room rounds in the same way. */
  get hintCost() {
    return this.#hintPercent && Math.max(1, Math.floor(this.#hintPercent * 0.01 * this.#locationCount));
  }

  /** @param {string} [password] */
  connect(password = this.#password) {
    this.#password = password;
    this.#enter("connecting");
    this.#report();
    this.#socket.open();
  }

  /** @param {number | "goal"} deed A location's id, or the goal. */
  achieve(deed) {
    this.unconfirmed.add(deed);
    this.#sendUnconfirmed();
    this.#changes.add("locations").add("state");
    this.#report();
  }

  /**
   * @param {string} text
   * @returns {boolean} Whether it could be sent.
   */
  say(text) {
    if (this.state === "connected") this.#socket.send({ cmd: "Say", text });
    return this.state === "connected";
  }

  /** @param {number} slot Whether what is sent to it reaches this client, as it does through an item link. */
  receivesFor(slot) {
    return slot === this.seat.slot || (this.names.slots[slot]?.group_members.includes(this.seat.slot) ?? false);
  }

  /** @param {Packet} packet */
  #receive(packet) {
    switch (packet.cmd) {
      case "RoomInfo":
        return this.#greet(packet);
      case "DataPackage":
        return this.names.addGames(packet.data.games);
      case "ConnectionRefused":
        return this.#refused(packet.errors ?? []);
      case "Connected":
        return this.#welcome(packet);
      case "RoomUpdate":
        return this.#update(packet);
      case "ReceivedItems":
        return this.#addItems(packet.index, packet.items);
      case "Retrieved":
        return Object.entries(packet.keys).forEach(([key, value]) => this.#read(key, value));
      case "SetReply":
        return this.#read(packet.key, packet.value);
      case "PrintJSON":
        return this.#listener.heard(packet);
      case "InvalidPacket":
        return this.#listener.heard({ cmd: "PrintJSON", data: [{ text: packet.text }] });
    }
  }

  /** @param {RoomInfo} room */
  #greet(room) {
    const { seed, name, game, plays } = this.seat;
    // Checks that were kept for one multiworld must never reach another that has taken over its address.
    if (room.seed_name !== seed) return this.#stop("refused", "Another multiworld is now hosted at this address.");
    this.#hintPercent = room.hint_cost;
    const games = room.games.filter((known) => !this.names.knows(known));
    if (games.length > 0) this.#socket.send({ cmd: "GetDataPackage", games });
    const wishes = { tags: plays ? [] : ["TextOnly"], items_handling: ALL_ITEMS, slot_data: false };
    this.#socket.send({ cmd: "Connect", name, game, password: this.#password, uuid: "", version: VERSION, ...wishes });
  }

  /** @param {string[]} errors */
  #refused(errors) {
    if (!errors.includes("InvalidPassword")) return this.#stop("refused", `The room refused: ${errors.join(", ")}.`);
    this.#stop("password", this.#password && "The room did not take that password.");
  }

  /** @param {Connected} welcome */
  #welcome(welcome) {
    if (this.#password) stored(() => sessionStorage.setItem(this.#keys.password, this.#password));
    this.names.slots = welcome.slot_info;
    this.#locationCount = welcome.missing_locations.length + welcome.checked_locations.length;
    this.checked.clear();
    this.#addItems(0, []);
    this.#update(welcome);
    this.#enter("connected");
    const keys = [this.#keys.hints, this.#keys.status];
    this.#socket.send({ cmd: "SetNotify", keys }, { cmd: "Get", keys });
    this.#sendUnconfirmed();
  }

  /** @param {RoomUpdate | Connected} update */
  #update(update) {
    if (update.players) this.names.setPlayers(update.players);
    if ("hint_cost" in update) this.#hintPercent = update.hint_cost ?? this.#hintPercent;
    this.hintPoints = update.hint_points ?? this.hintPoints;
    for (const location of update.checked_locations ?? []) {
      this.checked.add(location);
      this.unconfirmed.confirm(location);
    }
    this.#changes.add("locations").add("hints").add("state");
  }

  /**
   * @param {number} index
   * @param {Item[]} items
   */
  #addItems(index, items) {
    if (index > this.items.length) return this.#socket.send({ cmd: "Sync" });
    this.items = [...this.items.slice(0, index), ...items];
    this.#changes.add("items");
  }

  /**
   * @param {string} key
   * @param {unknown} value
   */
  #read(key, value) {
    if (key === this.#keys.hints && Array.isArray(value)) {
      this.hints = value;
      this.#changes.add("hints").add("locations");
    } else if (key === this.#keys.status) {
      this.finished = value === STATUS_GOAL;
      if (this.finished) this.unconfirmed.confirm("goal");
      this.#changes.add("state").add("locations");
    }
  }

  #sendUnconfirmed() {
    if (this.state !== "connected" || !this.seat.plays) return;
    const { locations } = this.unconfirmed;
    if (locations.length > 0) this.#socket.send({ cmd: "LocationChecks", locations });
    if (this.unconfirmed.has("goal")) this.#socket.send({ cmd: "StatusUpdate", status: STATUS_GOAL });
  }

  /**
   * @param {State} state One that only the player can end.
   * @param {string} problem
   */
  #stop(state, problem) {
    this.#socket.close();
    this.#enter(state, problem);
  }

  /**
   * @param {State} state
   * @param {string} [problem]
   */
  #enter(state, problem = "") {
    this.state = state;
    this.problem = problem;
    this.#changes.add("state");
  }

  #report() {
    const changes = this.#changes;
    this.#changes = new Set();
    if (changes.size > 0) this.#listener.changed(changes);
  }
}
