// What the player has done and the room has not yet confirmed. It outlives the connection, and the tab too.

/** @typedef {number | "goal"} Deed A location's id, or the goal. */

export class Unconfirmed {
  /** @type {Set<Deed>} */
  #deeds = new Set();
  #prefix;

  /** @param {string} owner Names the room and the slot. */
  constructor(owner) {
    // One key for each deed, so that two tabs never overwrite each other's.
    this.#prefix = `tombolo unconfirmed ${owner} `;
    for (const key of stored(() => Object.keys(localStorage)) ?? []) {
      const deed = key.slice(this.#prefix.length);
      if (key.startsWith(this.#prefix)) this.#deeds.add(deed === "goal" ? deed : Number(deed));
    }
  }

  get size() {
    return this.#deeds.size;
  }

  get locations() {
    return [...this.#deeds].filter((deed) => deed !== "goal");
  }

  /** @param {Deed} deed */
  has(deed) {
    return this.#deeds.has(deed);
  }

  /** @param {Deed} deed */
  add(deed) {
    this.#deeds.add(deed);
    stored(() => localStorage.setItem(this.#prefix + deed, ""));
  }

  /** @param {Deed} deed */
  confirm(deed) {
    if (this.#deeds.delete(deed)) stored(() => localStorage.removeItem(this.#prefix + deed));
  }
}

/**
 * A browser may refuse storage, and the page then remembers only while it is open.
 * @template T
 * @param {() => T} access
 * @returns {T | undefined}
 */
export function stored(access) {
  try {
    return access();
  } catch {
    return undefined;
  }
}
