# The test game's dungeon, as the generator sees it. examples/test-game/dungeon.c is the dungeon itself.
format: 1
name: Tombolo Test Game
description: Four rooms in a row, on a GameCube.
goal: Boss Beaten

items:
  Key: { class: progression, count: 2 }
  Lamp: progression
  Sword: progression
  Coin:
filler: [Coin]

regions:
  Hall:
    exits: { Gallery: Key }
    locations: [Hall Left Chest, Hall Right Chest]
  Gallery:
    exits: { Cellar: Lamp }
    locations: [Gallery Left Chest, Gallery Right Chest]
  Cellar:
    exits: { Lair: Key >= 2 }
    locations: [Cellar Left Chest, Cellar Right Chest]
  Lair:
    locations: [Lair Left Chest, Lair Right Chest]
    events:
      Boss Beaten: Sword
