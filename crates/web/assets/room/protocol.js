// The packets of Archipelago's protocol that the play page reads, and its constants.

/**
 * @typedef {{item: number, location: number, player: number, flags: number}} Item
 * @typedef {{slot: number, alias: string, name: string}} Player
 * @typedef {{name: string, game: string, group_members: number[]}} Slot
 * @typedef {{receiving_player: number, finding_player: number, location: number, item: number, found: boolean,
 *   entrance: string, item_flags: number, status: number}} Hint
 * @typedef {{item_name_to_id: Record<string, number>, location_name_to_id: Record<string, number>}} GamePackage
 * @typedef {{type?: string, text?: string, player?: number, flags?: number}} Part
 * @typedef {{cmd: "PrintJSON", data: Part[], type?: string, receiving?: number, item?: Item}} Message
 * @typedef {{cmd: "RoomInfo", games: string[], seed_name: string, hint_cost: number}} RoomInfo
 * @typedef {{cmd: "Connected", players: Player[], slot_info: Record<number, Slot>, missing_locations: number[],
 *   checked_locations: number[], hint_points: number}} Connected
 * @typedef {{cmd: "RoomUpdate", players?: Player[], checked_locations?: number[], hint_points?: number,
 *   hint_cost?: number}} RoomUpdate
 * @typedef {RoomInfo | Connected | RoomUpdate | Message
 *   | {cmd: "DataPackage", data: {games: Record<string, GamePackage>}}
 *   | {cmd: "ConnectionRefused", errors?: string[]}
 *   | {cmd: "ReceivedItems", index: number, items: Item[]}
 *   | {cmd: "Retrieved", keys: Record<string, unknown>}
 *   | {cmd: "SetReply", key: string, value: unknown}
 *   | {cmd: "InvalidPacket", text: string}} Packet
 */

export const VERSION = { major: 0, minor: 6, build: 7, class: "Version" };
/** Items from other worlds, from the slot's own, and the starting inventory. */
export const ALL_ITEMS = 0b111;
export const STATUS_GOAL = 30;
export const HINT_STATUS = new Map([[10, "No priority"], [20, "Avoid"], [30, "Priority"], [40, "Found"]]);

/**
 * The class that colours an item.
 * @param {number} flags
 */
export function worth(flags) {
  if (flags & 0b001) return "item progression";
  if (flags & 0b010) return "item useful";
  return flags & 0b100 ? "item trap" : "item filler";
}
