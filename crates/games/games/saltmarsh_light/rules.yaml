# Names for things that many places ask about. A rule is written the same way here as anywhere else.

# Numbers depend only on options.
numbers:
  Markup: if $tide == high then 2 else 0      # Everything costs more when the carrier cannot get through.

# Counters add up items.
counters:
  Purse: Shilling + 5 * Crown
  Picnic: distinct(Provisions)

rules:
  Coracle: Progressive Boat
  Dinghy: Progressive Boat >= 2
  Lugger: Progressive Boat >= 3
  Candle: Progressive Light
  Storm Lantern: Progressive Light >= 2
  Handline: Progressive Rod
  Good Rod: Progressive Rod >= 2

  # Options are settled before the game starts, so each slot gets only the half of a rule that applies to it.
  Can Wade: Waders or (Mud Walking in $tricks and $tide != high)
  Can Climb: Rope or (Cliff Scrambling in $tricks and Boat Hook)
  Can See: Candle or Feeling Your Way in $tricks
  Can Dive: Diving Helmet and Rope
  Armed: any(Weapons)

# Each boss has its usual arena. `beat(Wheel Pit)` is the rule of whichever boss ends up there.
bosses:
  Old Conger:
    arena: Wheel Pit
    requires: Boat Hook and Can See
  Admiral Pinch:
    arena: Great Cabin
    requires: 2 of (Boat Hook, Frying Pan, Foghorn)
  The Fret:
    arena: Echo Chamber
    requires: Foghorn and Storm Lantern
    never_at: Great Cabin                     # Fog does badly under water.
