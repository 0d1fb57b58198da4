name: Bot
game: Saltmarsh Light
Saltmarsh Light: {}
