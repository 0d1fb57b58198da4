from collections import namedtuple
from enum import IntEnum

SlotType = IntEnum("SlotType", {"spectator": 0, "player": 1, "group": 2})
HintStatus = IntEnum("HintStatus", {"unspecified": 0, "no_priority": 10, "avoid": 20, "priority": 30, "found": 40})
NetworkSlot = namedtuple("NetworkSlot", "name game type group_members")
Hint = namedtuple("Hint", "receiving_player finding_player location item found entrance item_flags status")


def convert_to_base_types(value):
    return value
