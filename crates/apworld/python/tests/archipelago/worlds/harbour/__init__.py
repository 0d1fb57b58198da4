"""A small game that writes down its stages, and runs the code that a test gives it for each in `script`."""

import json
import zipfile
from pathlib import Path

import Options
from BaseClasses import Item, ItemClassification, Location, Region

from worlds.AutoWorld import STAGES, World


class Crates(Options.Range):
    """How many crates stand on the pier."""

    display_name, range_start, range_end, default = "Crates", 4, 12, 6

    def verify(self, world, name, plando):
        super().verify(world, name, plando)
        if self.value == 7:
            raise Options.OptionError("seven crates bring bad luck")


class HarbourOptions(Options.PerGameCommonOptions):
    type_hints = Options.PerGameCommonOptions.type_hints | {"crates": Crates, "script": Options.OptionDict}


class Base(World):
    def create_item(self, name):
        return Item(name, ItemClassification(name != "Fish"), self.item_name_to_id.get(name), self.player)

    def place(self, name):
        return self.multiworld.get_location(name, self.player)

    def create_regions(self):
        pier, island = (Region(name, self.player, self.multiworld) for name in ("Menu", "Island"))
        self.multiworld.regions += [pier, island]
        pier.connect(island, "Crossing", lambda state: state.has("Oar", self.player, 2))
        names = [f"Crate {number}" for number in range(1, self.options.crates.value + 1)]
        for region, places in ((pier, names), (island, ["Cave", "Tower"])):
            region.locations += [Location(self.player, name, self.location_name_to_id[name], region) for name in places]

    def create_items(self):
        names = ["Oar", "Oar", "Lamp"] + ["Fish"] * (self.options.crates.value - 1)
        self.multiworld.itempool += map(self.create_item, names)

    def set_rules(self):
        self.place("Cave").access_rule = lambda state: state.has("Lamp", self.player)
        self.multiworld.completion_condition[self.player] = self.place("Cave").can_reach

    def generate_output(self, folder):
        finds = {
            place.name: [place.item.name, place.item.game, self.multiworld.player_name[place.item.player]]
            for place in self.get_locations()
        }
        with zipfile.ZipFile(Path(folder, f"P{self.player}.apharbour"), "w") as patch:
            patch.writestr("finds.json", json.dumps(finds))

    def fill_slot_data(self):
        return {"stages": self.stages, "by_number": {1: (2, 3)}}


class Harbour(Base):
    game, options_dataclass = "Harbour", HarbourOptions
    item_name_to_id = {"Oar": 1, "Lamp": 2, "Fish": 3}
    location_name_to_id = {"Cave": 1, "Tower": 2} | {f"Crate {number}": 10 + number for number in range(1, 13)}

    def __init__(self, multiworld, player):
        super().__init__(multiworld, player)
        self.stages = []

    @classmethod
    def stage_pre_fill(cls, multiworld):
        for world in multiworld.worlds.values():
            if isinstance(world, cls):
                world.stages.append("stage_pre_fill")


def _scripted(stage):
    def run(self, *arguments):
        self.stages.append(stage)
        result = getattr(Base, stage)(self, *arguments)
        exec(self.options.script.value.get(stage, ""), {"self": self, "arguments": arguments})
        return result

    return run


for _stage in STAGES.split():
    setattr(Harbour, _stage, _scripted(_stage))
