// What is in logic. The server works it out with the same tracker as the terminal client's.

const RETRY_MS = 2000;

/**
 * @typedef {object} Answer
 * @property {number} items How many of the slot's items it takes into account.
 * @property {Record<string, string>} closed What each location that is out of logic needs, by its id.
 * @property {string | null} goal What the goal needs, unless it is in logic.
 *
 * @typedef {{logic: "open" | "closed" | "unknown", needs: string}} Reach
 */

export class Logic {
  /** @type {Answer | undefined} */
  #answer;
  #url;
  #changed;
  #items = 0;
  #isAsking = false;

  /**
   * @param {string | undefined} url None if the slot has no logic file.
   * @param {() => void} changed
   */
  constructor(url, changed) {
    this.#url = url;
    this.#changed = changed;
  }

  /** Whether the answer counts every item that the slot has. */
  get isCurrent() {
    return (this.#answer?.items ?? -1) >= this.#items;
  }

  /**
   * @param {number | "goal"} place A location's id, or the goal.
   * @returns {Reach}
   */
  reach(place) {
    if (!this.#answer) return { logic: "unknown", needs: "" };
    const needs = place === "goal" ? this.#answer.goal : this.#answer.closed[place];
    return needs ? { logic: "closed", needs } : { logic: "open", needs: "" };
  }

  /** @param {number} items How many the slot now has. */
  follow(items) {
    this.#items = items;
    if (this.#url && !this.#isAsking && !this.isCurrent) void this.#ask(this.#url);
  }

  /** @param {string} url */
  async #ask(url) {
    this.#isAsking = true;
    const wanted = this.#items;
    const answer = await fetchAnswer(url).catch(() => undefined);
    if (answer) {
      this.#answer = answer;
      this.#changed();
    }
    const next = () => {
      this.#isAsking = false;
      this.follow(this.#items);
    };
    setTimeout(next, answer && answer.items >= wanted ? 200 : RETRY_MS);
  }
}

/**
 * @param {string} url
 * @returns {Promise<Answer | undefined>}
 */
async function fetchAnswer(url) {
  const response = await fetch(url, { cache: "no-store", signal: AbortSignal.timeout(20_000) });
  return response.ok ? response.json() : undefined;
}
