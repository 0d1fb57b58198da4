# yaml-language-server: $schema=game.schema.json
# A whole game. Change anything, then run `tombolo world lint` in this folder.
# Every key is described in Tombolo's docs/data-games.md.

format: 1
name: GAME_NAME
version: 0.1.0
description: Find the gems and open the vault.

# The rule that wins. This one is an event: see the last region.
goal: Vault Opened

# What players can choose. Rules and counts read an option as `$name`.
options:
  gems_needed:
    kind: range
    description: How many of the three Gems open the vault.
    min: 1
    max: 3
    default: 2
  fishing:
    kind: toggle
    description: Adds a Rod, and a fish to catch with it.

# Rules see only `progression`. Ids count up from 1, so once a client uses them, add new entries at the end.
items:
  Lamp: progression
  Rope: progression
  Gem: { class: progression, count: 3 }
  Rod: { class: progression, count: if $fishing then 1 else 0 }
  Map: useful
  Pebble:

# What goes into the locations that are left over.
filler: [Pebble]

# The player starts in the first region. After each exit, location and event comes its rule, or nothing if it is free.
regions:
  Meadow:
    exits:
      Cave: Lamp
    locations:
      Meadow - Stump:
      Meadow - Well:
      Meadow - Scarecrow:
      Meadow - Treetop: Rope
      Meadow - Catch a perch: { if: $fishing, requires: Rod }

  Cave:
    exits:
      Vault: Gem >= $gems_needed
    locations:
      Cave - Puddle:
      Cave - Ledge: Rope
      Cave - Crack in the wall: Rope or Gem

  Vault:
    locations:
      Vault - Chest:
    events:
      Vault Opened:
