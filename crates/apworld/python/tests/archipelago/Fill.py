from BaseClasses import CollectionState


class FillError(RuntimeError):
    pass


def parse_planned_blocks(multiworld):
    return {}


def distribute_early_items(multiworld, locations, items):
    return locations, items


def distribute_items_restrictive(multiworld, panic_method):
    for item in sorted(multiworld.itempool, key=lambda item: not item.advancement):
        state = CollectionState(multiworld)
        state.sweep_for_advancements()
        place = next(place for place in multiworld.get_unfilled_locations() if place.can_reach(state))
        multiworld.push_item(place, item, False)


def balance_multiworld_progression(multiworld):
    pass
