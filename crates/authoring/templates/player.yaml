# One player of the game. `tombolo template` writes a file like this with every option explained.

name: Ada
game: GAME_NAME

GAME_NAME:
  gems_needed: 2
  fishing: true
