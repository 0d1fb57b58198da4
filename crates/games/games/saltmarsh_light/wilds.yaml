regions:
  Dunes:
    groups: Shore
    exits:
      Headland: Can Climb
      Hull hatch: { to: Hermit's Hull, group: front door, back: { name: Hull exit, group: house } }
      Cave mouth:
        to: Cave Passage
        requires: Can See and (if $tide == low then Can Wade or Coracle else Coracle)
        group: dungeon gate
        back: { name: Cave exit, group: dungeon }
      Rip current: { to: Seal Island, requires: Coracle and Diving Helmet, group: current, arrival: Seal beach }
    locations:
      Dunes - Message in a bottle: { id: 2000 }
      Dunes - Tideline:
      Dunes - Abandoned sandcastle:
      Dunes - X in the sand: Spade
      Dunes - The other X: Spade and Can See
      Dunes - Rock pool: $tide == low or Waders
      Dunes - Kite in the thorn tree: Boat Hook or Can Climb
      Dunes - Catch a flounder: { if: $fishing, requires: Handline and Spade, groups: Fish }

  Hermit's Hull:
    groups: Shore
    locations:
      Hull - Go away: { id: 2100 }
      Hull - Oh, all right then: Picnic >= 1
      Hull - Stay for supper: Picnic >= 3
      Hull - Bilge: Waders

  Marsh:
    groups: Marshes
    exits:
      Quay:
      Deep Marsh: Coracle or (Waders and $tide == low)
      Eel hut door: { to: Eel Hut, group: front door, back: { name: Eel hut exit, group: house } }
      Mill door: { to: Mill Floor, group: dungeon gate, back: { name: Mill exit, group: dungeon } }
    locations:
      Marsh - Samphire bed: { id: 2200 }
      Marsh - Someone's left wader:
      Marsh - Outstare the heron:
      Marsh - Salt pans: Spade
      Marsh - Jammed sluice: Boat Hook
      Marsh - Sheep in a creek: Rope
      Marsh - Catch a mullet: { if: $fishing, requires: Handline, groups: Fish }

  Eel Hut:
    groups: Marshes
    locations:
      Eel Hut - Smoking rack: { id: 2300 }
      Eel Hut - Granny Elver's riddle:
      # A rule can ask whether a region, an entrance or another location can be reached.
      Eel Hut - Return the wader: location(Marsh - Someone's left wader)
      Eel Hut - News of the seals: region(Seal Island)

  Deep Marsh:
    groups: Marshes
    exits:
      Marsh: Can Wade or Coracle
    locations:
      Deep Marsh - Bittern's nest: { id: 2400 }
      Deep Marsh - Drowned milestone:
      Deep Marsh - Follow the little lights: Storm Lantern
      Deep Marsh - Answer the bittern: Foghorn
      Deep Marsh - Saxon hoard: Spade and Waders
      Deep Marsh - Sunken punt: Can Dive
      Deep Marsh - Catch an eel: { if: $fishing, requires: Handline and Can See, groups: Fish }

  Sound:
    groups: Sea
    exits:
      Seal Island:
      Outer Skerries: Lugger and Sea Chart
      Wreck hatch: { to: Wreck Deck, requires: Can Dive, group: dungeon gate, back: { name: Wreck exit, group: dungeon } }
    locations:
      Sound - Bell buoy: { id: 2500 }
      Sound - Drifting crate: Boat Hook
      Sound - Oyster bed: Can Dive
      Sound - Race the ferry: Lugger
      Sound - Catch a mackerel: { if: $fishing, requires: Handline, groups: Fish }
      Sound - Catch a cod: { if: $fishing, requires: Good Rod, groups: Fish }

  Seal Island:
    groups: Sea
    exits:
      Observatory door: { to: Observatory, group: front door, back: { name: Observatory exit, group: house } }
    locations:
      Seal Island - Count the seals: { id: 2600 }
      Seal Island - Count them again:
      Seal Island - Pup in a net: Boat Hook
      Seal Island - The selkie's price: Smoked Eel
      Seal Island - Sea stack: Can Climb
      Seal Island - Catch a wrasse: { if: $fishing, requires: Good Rod, groups: Fish }

  Observatory:
    groups: Sea
    locations:
      Observatory - Visitors' book: { id: 2700 }
      Observatory - Tide machine: Mill Running
      Observatory - Elevenses with the astronomer: Seed Cake and Flask of Tea
      Observatory - Dome: Can Climb

  # `if` on a region leaves out all that is in it, and every way to it.
  Outer Skerries:
    if: $skerries
    groups: Sea
    locations:
      Skerries - Puffin burrow: { id: 2800 }
      Skerries - Wrong puffin burrow:
      Skerries - Puffin parliament: Ship's Biscuit
      Skerries - Whale's ribs: Spade
      Skerries - Last rock before Norway: Can Climb
      Skerries - Kelp forest: Can Dive
      Skerries - Catch the one that got away: { if: $fishing, requires: Good Rod and Boat Hook, groups: Fish }
