"""Runs Archipelago's worlds on behalf of Tombolo, which starts this package in a child process."""
