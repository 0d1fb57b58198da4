# A region has exits, locations and events. Each is a name followed by its rule, by nothing if it is free,
# or by a few keys if there is more to say.

regions:
  Quay:
    groups: Village                     # A location group, for options such as `exclude_locations`.
    exits:
      # An exit can be listed under the region that it leads to...
      Dunes:
      Marsh: Can Wade or Coracle
      Sound: Dinghy
      # ...or under a name of its own, with `to`. `back` makes it two-way, and `group` lets it be shuffled.
      Inn door: { to: Inn, group: front door, back: { name: Inn exit, group: house } }
      Chandlery door: { to: Chandlery, group: front door, back: { name: Chandlery exit, group: house } }
      Chapel door: { to: Chapel, group: front door, back: { name: Chapel exit, group: house } }
      # With no `back`, it is one-way. `arrival` names its far end.
      Village well: { to: Grotto, requires: Rope and Can See, group: current, arrival: Grotto pool }
    locations:
      Quay - Keeper's note: { id: 1000 }
      Quay - Lobster pot:
      Quay - Under the upturned boat:
      Quay - Lost property box:
      Quay - Harbourmaster's welcome:
      Quay - Top of the crane: Can Climb
      Quay - Thing floating by the steps: Boat Hook
      Quay - Harbour bottom: Can Dive
      Quay - Reason with the gulls: Frying Pan or Foghorn
      # `if` leaves a location out for players who did not ask for it.
      Quay - Catch a dab: { if: $fishing, requires: Handline, groups: Fish }
      Quay - Catch a boot: { if: $fishing, requires: Handline, groups: Fish }
    events:
      # An event is granted as soon as it can be reached. Rules ask for it like an item; clients never see it.
      Pearls Delivered: { if: $goal == pearls, requires: Pearl >= $pearls_needed }

  Inn:
    groups: Village
    locations:
      Inn - Behind the clock: { id: 1100 }
      Inn - Win at dominoes:
      Inn - Hear the whole of Jory's story: Flask of Tea
      Inn - Cellar: Can See
      Inn - Cover for the cook: Frying Pan
      Inn - Toast of the village: count(Monsters Beaten) >= 2

  Chandlery:
    groups: [Village, Shop]
    locations:
      # `refuses` and `accepts` limit what a location may hold: items, groups, classes, `own` or `foreign`.
      Chandlery - Free sample: { id: 1200, refuses: trap }
      Chandlery - Bottom shelf: { requires: Purse >= 2 + Markup, refuses: Money }
      Chandlery - Middle shelf: { requires: Purse >= 5 + Markup, refuses: Money }
      Chandlery - Top shelf: { requires: Purse >= 9 + Markup, refuses: Money }
      Chandlery - The one in the window: { requires: Purse >= 13 + Markup, refuses: Money }

  Chapel:
    groups: Village
    locations:
      Chapel - Back pew: { id: 1300 }
      Chapel - Model ship:
      Chapel - Belfry: Can Climb
      Chapel - Crypt: Storm Lantern
      Chapel - Harvest supper: all(Provisions)
      Chapel - Stand in for the organ: Foghorn

  Headland:
    exits:
      Cottage door: { to: Cottage, group: front door, back: { name: Cottage exit, group: house } }
      Lighthouse: Can See
      Dunes:
    locations:
      Headland - Cairn: { id: 1400 }
      Headland - Sheep with something on its horn:
      Headland - Kittiwake ledge: Rope
      Headland - Old signal gun: Spade
      Headland - Picnic with a view: Picnic >= 2
      Headland - Catch a bass: { if: $fishing, requires: Good Rod, groups: Fish }

  Cottage:
    locations:
      Cottage - Teapot: { id: 1500 }
      Cottage - Forty years of weather diaries: Can See
      Cottage - Potato patch: Spade
      Cottage - Up the chimney: Boat Hook

  Lighthouse:
    groups: Tower
    exits:
      Lamp Room: Lens Shard >= $shards_needed
    locations:
      Lighthouse - Doormat: { id: 1600 }
      Lighthouse - Step 57:
      Lighthouse - Step 112:
      # `holds` locks an item in place, and takes it out of the pool.
      Lighthouse - Oil store: { requires: Mill Running, holds: Lamp Oil }
      Lighthouse - Gallery rail: Rope

  Lamp Room:
    groups: Tower
    locations:
      # Nobody should have to wait for something found in the last room.
      Lamp Room - The keeper, asleep: { id: 1700, excluded: $goal == lamp }
    events:
      # `gives` names the event apart from its place.
      Light the lamp: { gives: Lamp Lit, requires: Lamp Oil and Storm Lantern and Caves Cleared }
