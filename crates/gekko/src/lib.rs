//! GameCube and Wii discs and executables.
