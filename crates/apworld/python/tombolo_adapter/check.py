"""The last word on a placement, from Archipelago's own state and the worlds' own rules."""

from itertools import chain

from BaseClasses import CollectionState, Location, MultiWorld


def objection(multiworld: MultiWorld, spheres: list[list[Location]], placed: list[Location]) -> str | None:
    """`spheres` only saves time: it suggests an order in which to try the locations, and each is still tried."""
    state = CollectionState(multiworld)
    for sphere in spheres:
        for location in [location for location in sphere if location.advancement and location.can_reach(state)]:
            state.advancements.add(location)
            state.collect(location.item, True, location)
    state.sweep_for_advancements()
    accessibility = {player: world.options.accessibility.current_key for player, world in multiworld.worlds.items()}

    def slot(player: int) -> str:
        return f"{multiworld.player_name[player]} ({multiworld.game[player]})"

    def is_lost(location: Location) -> bool:
        if location in state.advancements:
            return False
        is_owed = location.advancement and accessibility[location.item.player] != "minimal"
        return (is_owed or accessibility[location.player] == "full") and not location.can_reach(state)

    # The first location to be lost is the cause, and the later ones may only follow from it.
    for location in chain(*spheres, multiworld.get_locations()):
        if is_lost(location):
            return f'{slot(location.player)} cannot reach "{location.name}"'
    for player in multiworld.player_ids:
        if not multiworld.has_beaten_game(state, player):
            return f"{slot(player)} cannot finish"
    for location in placed:
        item = location.item
        if item is not None and not location.item_rule(item) and not _could_take(state, location, placed):
            return f'{slot(location.player)} does not allow "{item.name}" at "{location.name}"'
    return None


def _could_take(state: CollectionState, location: Location, placed: list[Location]) -> bool:
    """An item rule may look at other locations, and Archipelago asks it only once, when they may still be empty."""
    item, contents = location.item, {other: other.item for other in placed if other.player == location.player}
    if location.always_allow(state, item):
        return True
    try:
        for other in contents:
            other.item = None
        return bool(location.item_rule(item))
    finally:
        for other, content in contents.items():
            other.item = content
