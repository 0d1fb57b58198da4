//! Makes a .NET game load a mod first.
