name: Ada
game: Tombolo Test Game
Tombolo Test Game:
  start_inventory: { Key: 1, Coin: 2 }
  # So that she cannot finish without the other player.
  non_local_items: [Lamp, Sword]
