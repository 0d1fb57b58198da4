# Where the test game, with multiworld.c in it, keeps what a multiworld needs.
format: 1
game: Tombolo Test Game

addresses:
  GT0E:
    mailbox: 80100020
    save: 80100500
    chests: save + 4
    won: save + 5

ready:
  - { u32: mailbox, equals: 0x4d554c54 } # The mod is running.
  - { u32: save, equals: 0x53415645 } # A save is loaded.

received: { u32: save + 10 }
room: { u32: save + 14 }
mailbox:
  number: { u32: mailbox + 4 }
  item: { u32: mailbox + 8 }

locations:
  Hall Left Chest: { u8: chests, bit: 0 }
  Hall Right Chest: { u8: chests, bit: 1 }
  Gallery Left Chest: { u8: chests, bit: 2 }
  Gallery Right Chest: { u8: chests, bit: 3 }
  Cellar Left Chest: { u8: chests, bit: 4 }
  Cellar Right Chest: { u8: chests, bit: 5 }
  Lair Left Chest: { u8: chests, bit: 6 }
  Lair Right Chest: { u8: chests, bit: 7 }

# The game's own numbers, which give_item takes.
items:
  Key: 1
  Lamp: 2
  Sword: 3
  Coin: 4

goal: { u8: won, equals: 1 }
