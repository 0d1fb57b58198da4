import random
from types import SimpleNamespace

from Options import PerGameCommonOptions

STAGES = """generate_early create_regions create_items set_rules connect_entrances generate_basic pre_fill fill_hook
post_fill finalize_multiworld pre_output generate_output extend_hint_information fill_slot_data modify_multidata
write_spoiler_header write_spoiler write_spoiler_end"""


class AutoWorldRegister(type):
    world_types = {}

    def __init__(cls, name, bases, members):
        if "game" in members:
            cls.world_types[cls.game] = cls


class World(metaclass=AutoWorldRegister):
    options_dataclass, origin_region_name, topology_present = PerGameCommonOptions, "Menu", False
    world_version, required_client_version, required_server_version = (0, 0, 0), (0, 1, 6), (0, 5, 0)
    item_name_groups, location_name_groups = {}, {}
    web = SimpleNamespace(option_groups=[], options_presets={})

    def __init__(self, multiworld, player):
        self.multiworld, self.player, self.random = multiworld, player, random.Random(multiworld.random.random())

    @classmethod
    def get_data_package_data(cls):
        keys = ("item_name_groups", "item_name_to_id", "location_name_groups", "location_name_to_id")
        return {key: getattr(cls, key) for key in keys} | {"checksum": cls.game}

    def get_locations(self):
        return self.multiworld.get_locations(self.player)

    def get_pre_fill_items(self):
        return []

    def collect_item(self, state, item, remove=False):
        return item.name if item.advancement else None

    def collect(self, state, item):
        if name := self.collect_item(state, item):
            state.prog_items[self.player][name] += 1
        return bool(name)


for stage in STAGES.split():
    setattr(World, stage, lambda *_: {})


def call_single(multiworld, stage, player, *arguments):
    return getattr(multiworld.worlds[player], stage)(*arguments)
