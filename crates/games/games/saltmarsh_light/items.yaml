# An item has one copy and is filler unless it says otherwise. Rules see only `progression`.
# An entry with no `id` has the one after the entry above it. Clients rely on ids, so add new items at the end of a block.

items:
  # Progressive items are copies of one item: rules.yaml names the steps.
  Progressive Boat:
    id: 100
    class: [progression, useful]
    count: 3
    start: $start_with_boat             # Taken out of the count. A toggle counts as 0 or 1.
    groups: Gear
  Progressive Light: { class: progression, count: 2, groups: Gear }
  Waders: { class: progression, groups: Gear, early: 1 }    # Placed where it can be found at once.
  Rope: { class: progression, groups: Gear }
  Spade: { class: progression, groups: Gear }
  Diving Helmet: { class: progression, groups: Gear }
  Boat Hook: { class: progression, groups: [Gear, Weapons] }
  Frying Pan: { class: progression, groups: [Gear, Weapons] }
  Foghorn: { class: progression, groups: [Gear, Weapons] }
  # A count can depend on options, and so can a class.
  Progressive Rod: { class: progression, count: if $fishing then 2 else 0, groups: Gear }
  Sea Chart:
    class: { if: $skerries, then: progression, else: useful }
    groups: Gear

  Lens Shard: { id: 200, class: progression, count: 7 }
  Pearl:
    class: [progression, skip_balancing, deprioritized]     # Many, and each of little use alone.
    count: if $goal == pearls then $pearls else 0
  Lamp Oil: progression                 # A lone value is the class.
  Shilling: { class: [progression, deprioritized], count: 6, groups: Money }
  Crown: { class: progression, count: 2, groups: Money }
  Ship's Biscuit: { class: progression, groups: Provisions }
  Smoked Eel: { class: progression, groups: Provisions }
  Seed Cake: { class: progression, groups: Provisions }
  Flask of Tea: { class: progression, groups: Provisions }

  # `within` confines an item to some locations, location groups or regions of its own world.
  Mill Key:
    <<: &key                            # A YAML anchor, so that the other keys can share these lines.
      class: progression
      groups: Keys
      local: $keys == own_world
      non_local: $keys == other_worlds
    id: 300
    count: 2
    within: { if: $keys == own_dungeon, then: Tide Mill }
  Wreck Key:
    <<: *key
    count: 2
    within: { if: $keys == own_dungeon, then: Wreck }
  Smuggler's Key:
    <<: *key
    within: { if: $keys == own_dungeon, then: Sea Caves }

  Dry Socks: { id: 400, class: useful, count: 3 }
  Sou'wester: useful
  Ship's Cat: { class: useful, local: true }                # She does not travel.

  # Filler and traps have no copies of their own: they are drawn for the locations that are left.
  Driftwood: { id: 500 }
  Sea Glass:
  Interesting Pebble:
  Half a Sandwich:
  Gull Trap: { id: 600, groups: Traps }
  Fog Trap: { groups: Traps }
  Wet Sock Trap: { groups: Traps }

# With their weights.
filler: { Driftwood: 4, Sea Glass: 3, Interesting Pebble: 2, Half a Sandwich: 1 }

traps:
  percent: $trap_percent
  items:
    Gull Trap: $trap_weights(Gull Trap)
    Fog Trap: $trap_weights(Fog Trap)
    Wet Sock Trap: $trap_weights(Wet Sock Trap)
