//! Links new code into a GameCube or Wii game.
