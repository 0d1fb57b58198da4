# Saltmarsh Light is a whole game with no code, and the example of the data format.
# Read this file first, then the others in the order of `include`. The reference is docs/data-games.md.

format: 1
name: Saltmarsh Light
version: 1.0.0
description: >
  The lighthouse has gone dark, the herring fleet is due on Friday, and the keeper has left a note that says only
  "back soon". You are the relief keeper. Find the pieces of the lens and get the lamp lit.

# Sections may stand in any file. One file would do; these are split for reading.
include: [options.yaml, items.yaml, rules.yaml, village.yaml, wilds.yaml, dungeons.yaml]

# Where the player starts. Logic takes it that they can always come back here.
origin: Quay

# The rule that wins. `$goal` is the player's choice for that option.
goal: >
  if $goal == pearls then Pearls Delivered
  else if $goal == monsters then all(Monsters Beaten)
  else Lamp Lit

# Options that cannot go together. The player gets the message in place of a failed generation.
conflicts:
  - if: $goal == pearls and $pearls_needed > $pearls
    message: pearls_needed is more than pearls. Raise pearls, or lower pearls_needed.

# Entrances take part in the shuffle through their `group`. Having this section gives players `plando_connections`.
shuffle:
  coupled: not $decoupled_doors
  groups:
    # A front door always leads indoors. `mixed` lets it lead into a dungeon too.
    front door:
      if: $doors >= houses
      to: { if: $doors == mixed, then: [house, dungeon], else: house }
    house:
      if: $doors >= houses
      to: { if: $doors == mixed, then: [front door, dungeon gate], else: front door }
    dungeon gate:
      if: $doors >= houses_and_dungeons
      to: { if: $doors == mixed, then: [house, dungeon], else: dungeon }
    dungeon:
      if: $doors >= houses_and_dungeons
      to: { if: $doors == mixed, then: [front door, dungeon gate], else: dungeon gate }
    # With no `to`, a group leads to itself.
    current: { if: $shuffle_currents }

# The game's words, by place. Having this section gives players `plando_texts`.
texts:
  keepers_note: Back soon.
  quay_sign: SALTMARSH. Please do not negotiate with the gulls.
  ending: The lamp turns. Far out, one by one, small lights answer it.

# What the client is told when it connects. `$option` gives an option's value, and `=` starts an expression.
slot_data:
  goal: =name($goal)
  shards_needed: $shards_needed
  pearls_needed: =if $goal == pearls then $pearls_needed else 0
  tide: =name($tide)
  tricks: $tricks
  death_link: $death_link
  looks: { boat_name: $boat_name, oilskins: =name($oilskins), shanties: $shanties }
  bosses: =bosses()
  connections: =connections()
  texts: =texts()
