# Bram leaves some things to chance.

name: Bram
game: Saltmarsh Light

Saltmarsh Light:
  goal:                   # Weights: monsters three times in four.
    monsters: 3
    pearls: 1
  tide: random
  trap_percent: random-range-10-40
  skerries: true
  tricks: [Mud Walking]

  doors: houses_and_dungeons
  shuffle_currents: true
  bosses: shuffle
  keys: anywhere

  # Every game has these. Groups stand for all their members.
  local_items: [Provisions]
  start_hints: [Progressive Boat]
  exclude_locations: [Fish]
