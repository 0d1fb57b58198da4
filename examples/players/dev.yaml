# Dev arranges some things by hand ("plando"), and lets one option follow from another.

name: Dev
game: Saltmarsh Light

Saltmarsh Light:
  fishing: { true: 1, false: 1 }
  doors: houses
  plando_connections:
    - { entrance: Inn door, exit: Observatory exit }
  bosses: Wheel Pit-Admiral Pinch;shuffle
  plando_texts:
    - { at: keepers_note, text: Gone to find Dev. }

  # If the roll above gives fishing, start with a handline.
  triggers:
    - option_category: Saltmarsh Light
      option_name: fishing
      option_result: true
      options:
        Saltmarsh Light:
          start_inventory_from_pool: { Progressive Rod: 1 }
