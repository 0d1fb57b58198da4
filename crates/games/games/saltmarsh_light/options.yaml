# What players can choose. Every game also has the common options, such as `start_inventory` and `local_items`.
# `tombolo template "Saltmarsh Light"` turns this into a player file.

options:
  goal:
    kind: choice
    group: Goal
    description: |
      lamp: mend the lens and light the lamp.
      monsters: beat all three things that live where they should not.
      pearls: bring the harbourmaster enough pearls to buy a new lighthouse.
    choices: [lamp, monsters, pearls]   # Numbered from 0. The first is the default.
    aliases: { bosses: monsters }
  shards_needed:
    kind: range
    group: Goal
    description: How many of the seven Lens Shards open the lamp room.
    min: 1
    max: 7
    default: 5
    names: { few: 3, all: 7 }           # Players may write these in place of a number.
  pearls:
    kind: range
    group: Goal
    description: How many Pearls there are, when the goal is pearls.
    min: 1
    max: 25
    default: 15
  pearls_needed:
    kind: range
    group: Goal
    description: How many Pearls the harbourmaster wants.
    min: 1
    max: 25
    default: 10

  tide:
    kind: choice
    group: World
    description: At low tide you can wade to more places. At high tide you need a boat sooner.
    choices: [low, middling, high]
    default: middling
  fishing:
    kind: toggle
    group: World
    description: Adds ten fish to catch, and the tackle to catch them with.
    default: true
  skerries:
    kind: toggle
    group: World
    display_name: Outer Skerries
    description: Adds the Outer Skerries, a long way out and mostly puffins.
  tricks:
    kind: set
    group: World
    description: Things that logic may expect of you, although your mother would not.
    keys: [Mud Walking, Cliff Scrambling, Feeling Your Way]
  start_with_boat:
    kind: toggle
    group: World
    description: Start with the coracle.

  keys:
    kind: choice
    group: Shuffles
    description: Where the dungeons' keys may be.
    choices: [own_dungeon, own_world, anywhere, other_worlds]
  doors:
    kind: choice
    group: Shuffles
    description: Which doors lead somewhere new. With mixed, a cottage door may open on a shipwreck.
    choices: [unchanged, houses, houses_and_dungeons, mixed]
    aliases: { "off": unchanged }
  decoupled_doors:
    kind: toggle
    group: Shuffles
    description: Going back through a shuffled door need not return you to where you were.
  shuffle_currents:
    kind: toggle
    group: Shuffles
    description: The well, the mill race, the blowhole and the rip current swap the places where they leave you.
  bosses:
    kind: bosses                        # Its choices are fixed; the bosses are in rules.yaml.
    group: Shuffles
    description: |
      none, shuffle, chaos (repeats allowed) or singularity (one boss everywhere).
      With boss plando, placements come first: "Wheel Pit-Admiral Pinch;shuffle".

  trap_percent:
    kind: range
    group: Mischief
    description: The share of filler that is a trap.
    max: 100
    default: 10
  trap_weights:
    kind: counter
    group: Mischief
    description: How likely each trap is.
    keys: [Gull Trap, Fog Trap, Wet Sock Trap]
    min: 0
    default: { Gull Trap: 3, Fog Trap: 1, Wet Sock Trap: 2 }
  death_link:
    kind: toggle
    group: Mischief
    description: When you fall in, so does everyone else who chose this.

  # These change no rule. They only reach the client, through slot data.
  boat_name:
    kind: text
    group: Looks
    description: What is painted on the stern.
    default: Unsinkable II
  oilskins:
    kind: text_choice
    group: Looks
    description: The colour of your coat. Any other colour can be named too.
    choices: [yellow, red, navy]
  shanties:
    kind: list
    group: Looks
    description: What you hum, in order.
    keys: [The Damp Lament, Haul Away Later, Nine Herring More]
    default: [Haul Away Later]
    visibility: [template, complex_ui]

collapsed_groups: [Looks]

presets:
  Afternoon Stroll: { shards_needed: few, fishing: false, tide: low, start_with_boat: true, trap_percent: 0 }
  Dirty Weather: { shards_needed: all, skerries: true, tide: high, doors: mixed, shuffle_currents: true, bosses: shuffle }
