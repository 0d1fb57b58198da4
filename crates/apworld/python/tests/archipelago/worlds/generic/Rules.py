from BaseClasses import LocationProgressType


def exclusion_rules(multiworld, player, names):
    for name in names:
        multiworld.get_location(name, player).progress_type = LocationProgressType.EXCLUDED


def locality_rules(multiworld):
    pass
