# ChecksFinder is a minesweeper with its own client. It has only the options that every game has.

name: Cleo
game: ChecksFinder

ChecksFinder:
  accessibility: full         # Every tile can be reached.
  progression_balancing: 50   # From 0 to 99: higher brings Cleo's upgrades sooner.
