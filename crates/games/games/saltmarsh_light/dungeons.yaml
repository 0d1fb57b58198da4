# Each dungeon is a location group, which is what its keys are confined to in items.yaml.
# Keys are never used up in logic, so the second locked door asks for two.

regions:
  Mill Floor:
    groups: Tide Mill
    exits:
      Mill Loft: Mill Key
    locations:
      Tide Mill - Flour bin: { id: 3000 }
      Tide Mill - Miller's apron:
      Tide Mill - Between the stones: Boat Hook
      Tide Mill - Rat king's tribute: Armed

  Mill Loft:
    groups: Tide Mill
    exits:
      Wheel Pit: Mill Key >= 2
      Mill race: { to: Deep Marsh, group: current, arrival: Mill outfall }
    locations:
      Tide Mill - Sack hoist: { id: 3100 }
      Tide Mill - Owl's corner: Can See
      Tide Mill - Weathervane: Can Climb

  Wheel Pit:
    groups: Tide Mill
    locations:
      # A priority location holds progression, if any is to be had.
      Tide Mill - What was stopping the wheel: { id: 3200, requires: beat(Wheel Pit), priority: true }
    events:
      # Events can be in item groups too.
      Free the wheel: { gives: Mill Running, requires: beat(Wheel Pit), groups: Monsters Beaten }

  Wreck Deck:
    groups: Wreck
    exits:
      Wreck Hold: Wreck Key
    locations:
      Wreck - Ship's bell: { id: 3300 }
      Wreck - Figurehead's hat:
      Wreck - Crow's nest, now a cod's nest:
      Wreck - Galley: Frying Pan

  Wreck Hold:
    groups: Wreck
    exits:
      Great Cabin: Wreck Key >= 2
    locations:
      Wreck - Four hundred umbrellas: { id: 3400 }
      Wreck - Purser's strongbox: Spade or Boat Hook
      Wreck - Octopus, moving house: Storm Lantern

  Great Cabin:
    groups: Wreck
    locations:
      Wreck - Captain's table: { id: 3500, requires: beat(Great Cabin), priority: true }
    events:
      Strike the colours: { gives: Wreck Cleared, requires: beat(Great Cabin), groups: Monsters Beaten }

  Cave Passage:
    groups: Sea Caves
    exits:
      # `back: true` is a way back that needs no name.
      Grotto: { requires: Can Wade or Coracle, back: true }
      Echo Chamber: Smuggler's Key
    locations:
      Sea Caves - Chalk arrow: { id: 3600 }
      Sea Caves - Barrel marked NOT BRANDY:
      Sea Caves - Roof full of bats: Can Climb
      Sea Caves - False floor: Spade

  Grotto:
    groups: Sea Caves
    exits:
      Blowhole: { to: Headland, requires: Diving Helmet, group: current, arrival: Blowhole top }
    locations:
      Sea Caves - Wishing coins: { id: 3700 }
      Sea Caves - Shell mosaic: Storm Lantern
      Sea Caves - Bottom of the pool: Can Dive

  Echo Chamber:
    groups: Sea Caves
    locations:
      Sea Caves - The last word: { id: 3800, requires: beat(Echo Chamber), priority: true }
    events:
      Clear the air: { gives: Caves Cleared, requires: beat(Echo Chamber), groups: Monsters Beaten }
