# A player file says who plays which game, and how. Options that it leaves out keep their defaults.
# `tombolo template "Saltmarsh Light"` prints them all, and `tombolo check FILE` finds mistakes.

name: Ada                 # The slot name to connect with: 16 characters at most.
game: Saltmarsh Light

Saltmarsh Light:
  goal: lamp
  shards_needed: 4
  start_with_boat: true
  boat_name: Second Thoughts
