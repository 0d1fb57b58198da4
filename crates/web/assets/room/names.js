// The names of slots, items and locations.

/** @import { GamePackage, Player, Slot } from "./protocol.js" */

/** The server's own game, whose names hold in every other. */
const COMMON = "Archipelago";

export class Names {
  /** @type {Map<string, Record<"items" | "locations", Map<number, string>>>} */
  #games = new Map();
  /** @type {Map<number, string>} */
  #players = new Map();
  /** @type {Record<number, Slot>} */
  slots = {};

  /** @param {string} game */
  knows(game) {
    return this.#games.has(game);
  }

  /** @param {Record<string, GamePackage>} games */
  addGames(games) {
    /** @param {Record<string, number>} ids */
    const byId = (ids) => new Map(Object.entries(ids).map(([name, id]) => [id, name]));
    for (const [game, names] of Object.entries(games)) {
      this.#games.set(game, { items: byId(names.item_name_to_id), locations: byId(names.location_name_to_id) });
    }
  }

  /** @param {Player[]} players */
  setPlayers(players) {
    this.#players = new Map(players.map(({ slot, alias }) => [slot, alias]));
  }

  /** @param {number} slot */
  player(slot) {
    return this.#players.get(slot) ?? "The host";
  }

  /**
   * @param {number} slot
   * @param {number} id
   */
  item(slot, id) {
    return this.#name("items", slot, id) ?? `Item ${id}`;
  }

  /**
   * @param {number} slot
   * @param {number} id
   */
  location(slot, id) {
    return this.#name("locations", slot, id) ?? `Location ${id}`;
  }

  /** @param {string} game */
  itemsOf(game) {
    return [...(this.#games.get(game)?.items.values() ?? [])];
  }

  /**
   * @param {"items" | "locations"} kind
   * @param {number} slot
   * @param {number} id
   */
  #name(kind, slot, id) {
    const game = this.slots[slot]?.game ?? COMMON;
    return this.#games.get(game)?.[kind].get(id) ?? this.#games.get(COMMON)?.[kind].get(id);
  }
}
