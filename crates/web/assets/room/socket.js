// A WebSocket that comes back by itself.

/** @import { Packet } from "./protocol.js" */

const FIRST_RETRY_MS = 500;
const LAST_RETRY_MS = 10_000;
const SILENCE_MS = 20_000;

/**
 * @typedef {object} Listener
 * @property {(packets: Packet[]) => void} receive
 * @property {() => void} probe Asked to send something that the room answers.
 * @property {() => void} lost
 */

export class Socket {
  /** @type {WebSocket | undefined} */
  #socket;
  #url;
  #listener;
  #failures = 0;
  #timer = 0;

  /**
   * @param {string} url
   * @param {Listener} listener
   */
  constructor(url, listener) {
    this.#url = url;
    this.#listener = listener;
    addEventListener("online", () => this.#failures > 0 && this.open());
  }

  /** Starts anew, dropping any connection that there is. */
  open() {
    this.close();
    const socket = new WebSocket(this.#url);
    this.#socket = socket;
    socket.addEventListener("close", () => socket === this.#socket && this.#retry());
    socket.addEventListener("message", ({ data }) => {
      if (socket !== this.#socket) return;
      this.#failures = 0;
      this.#awaitSound();
      this.#listener.receive(JSON.parse(data));
    });
    this.#awaitSound();
  }

  close() {
    clearTimeout(this.#timer);
    this.#socket?.close();
    this.#socket = undefined;
  }

  /** @param {object[]} packets Dropped unless the socket is open. */
  send(...packets) {
    if (this.#socket?.readyState === WebSocket.OPEN) this.#socket.send(JSON.stringify(packets));
  }

  /** A phone that changes networks leaves a socket that is open and dead. */
  #awaitSound() {
    clearTimeout(this.#timer);
    this.#timer = setTimeout(() => {
      this.#listener.probe();
      this.#timer = setTimeout(() => this.#retry(), SILENCE_MS);
    }, SILENCE_MS);
  }

  #retry() {
    this.close();
    const longest = Math.min(FIRST_RETRY_MS * 2 ** this.#failures++, LAST_RETRY_MS);
    // At random, so that a whole room does not come back in the same instant.
    this.#timer = setTimeout(() => this.open(), longest * (0.5 + Math.random() / 2));
    this.#listener.lost();
  }
}
