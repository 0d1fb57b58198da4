"""What worlds do in their stages reaches the output."""

from harness import Case, harbour, native

OAR, LAMP, CAVE, TOWER, CRATE_1 = 1, 2, 1, 2, 11
TAKE = "pool = self.multiworld.itempool; item = next(item for item in pool if item.name == {!r}); pool.remove(item)\n"


class Stages(Case):
    def test_stages_run_in_archipelagos_order(self):
        expected = """generate_early create_regions create_items set_rules connect_entrances generate_basic pre_fill
            stage_pre_fill fill_hook post_fill finalize_multiworld pre_output extend_hint_information generate_output
            fill_slot_data write_spoiler_header write_spoiler write_spoiler_end modify_multidata"""
        self.assertEqual(self.generate(harbour()).multidata["slot_data"][1]["stages"], expected.split())

    def test_slot_data_keeps_its_python_types(self):
        self.assertEqual(self.generate(harbour()).multidata["slot_data"][1]["by_number"], {1: (2, 3)})

    def test_a_patch_names_the_items_of_other_kinds_of_game(self):
        finds = self.generate(harbour(non_local_items=["Oar", "Lamp", "Fish"]), native()).finds()
        self.assertEqual({(game, slot) for _, game, slot in finds.values()}, {("ChecksFinder", "Bram")})
        self.assertLessEqual({name for name, *_ in finds.values()}, {"Map Width", "Map Height", "Map Bombs"})

    def test_one_seed_gives_the_same_bytes_with_or_without_the_cache(self):
        players = harbour(crates={5: 1, 9: 1}), native(), native("Cleo", "Saltmarsh Light"), harbour("Dev")
        first = self.generate(*players).bytes
        self.assertEqual(first, self.generate(*players).bytes)
        self.assertNotEqual(first, self.generate(*players, seed=2).bytes)

    def test_what_pre_fill_places_stays(self):
        script = {"pre_fill": TAKE.format("Lamp") + "self.place('Tower').place_locked_item(item)"}
        self.assertEqual(self.generate(harbour(script=script), native()).multidata["locations"][1][TOWER], (LAMP, 1, 1))

    def test_a_fill_hook_decides_which_location_is_tried_first(self):
        script = {
            "fill_hook": "arguments[3].sort(key=lambda place: place.name not in ('Crate 1', 'Crate 2', 'Crate 3'))"
        }
        for seed in range(3):
            finds = self.generate(harbour(crates=12, script=script), seed=seed).finds()
            self.assertEqual(sorted(finds[f"Crate {number}"][0] for number in (1, 2, 3)), ["Lamp", "Oar", "Oar"])

    def test_a_late_classification_reaches_the_multidata(self):
        script = {"post_fill": "for place in self.get_locations(): place.item.classification |= 2"}
        placements = self.generate(harbour(script=script)).multidata["locations"][1].values()
        self.assertEqual({flags for *_, flags in placements}, {2, 3})

    def test_a_copy_that_counts_for_less_is_placed_as_such_and_keeps_its_name(self):
        script = {
            "create_items": "self.multiworld.itempool[0].is_cracked = True\n"
            + "plain = self.collect\n"
            + "def collect(state, item, plain=plain):\n"
            + "    state.prog_items[item.player]['Sound'] += item.name == 'Oar' and not hasattr(item, 'is_cracked')\n"
            + "    return plain(state, item)\n"
            + "self.collect = collect",
            "set_rules": "for number in (2, 3, 4):\n"
            + "    self.place(f'Crate {number}').access_rule = lambda state: state.has('Sound', 1)",
        }
        for seed in range(4):
            output = self.generate(harbour(crates=4, script=script), seed=seed)
            self.assertEqual(output.multidata["locations"][1][CRATE_1], (OAR, 1, 1))
            self.assertNotIn("variant", output.spoiler)

    def test_a_key_behind_its_own_door_is_fine_if_post_fill_gives_it_up(self):
        script = {
            "pre_fill": "self.place('Tower').place_locked_item(self.create_item('Lamp'))\n"
            + "self.place('Tower').access_rule = lambda state: state.has('Lamp', self.player, 2)\n"
            + TAKE.format("Fish"),
        }
        self.assert_fails([harbour(accessibility="items", script=script)], 'cannot reach "Tower"')
        script["post_fill"] = "self.place('Tower').item.classification = 0"
        output = self.generate(harbour(accessibility="items", script=script))
        self.assertEqual(output.multidata["locations"][1][TOWER], (LAMP, 1, 0))

    def test_a_goal_may_be_out_of_reach_until_post_fill_relaxes_a_rule_that_python_decides(self):
        script = {
            "set_rules": "self.lamps = 9\n"
            + "type(self.multiworld.state).lamps = property(lambda state: self.lamps)\n"
            + "self.place('Cave').access_rule = lambda state: sum(state.prog_items[1].values()) >= state.lamps"
        }
        self.assert_fails([harbour(script=script)], "cannot finish")
        script["post_fill"] = "self.lamps = 1"
        self.assertIn(CAVE, self.generate(harbour(script=script)).multidata["locations"][1])

    def test_a_late_rule_reaches_the_spheres(self):
        script = {
            "pre_fill": TAKE.format("Fish") + "self.place('Crate 1').place_locked_item(item)",
            "finalize_multiworld": "self.place('Crate 1').access_rule = self.place('Cave').can_reach",
        }
        self.assertLessEqual({CRATE_1, CAVE}, self.generate(harbour(script=script)).multidata["spheres"][-1][1])

    def test_hints_follow_what_the_world_adds(self):
        script = {
            "post_fill": "self.options.start_location_hints.value.add('Cave')",
            "extend_hint_information": f"arguments[0][self.player] = {{{CAVE}: 'By boat'}}",
        }
        (hint,) = self.generate(harbour(script=script)).multidata["precollected_hints"][1]
        self.assertEqual((hint.location, hint.entrance), (CAVE, "By boat"))

    def test_a_world_can_change_the_multidata_and_write_in_the_spoiler(self):
        script = {
            "modify_multidata": "arguments[0]['connect_names']['ROM'] = (0, self.player)",
            "write_spoiler": "arguments[0].write('\\nThe tide is high')",
        }
        output = self.generate(harbour(script=script))
        self.assertEqual(output.multidata["connect_names"]["ROM"], (0, 1))
        self.assertIn("\nThe tide is high", output.spoiler)

    def test_output_stages_may_wait_for_each_other(self):
        script = {
            "generate_early": "import threading; self.ready = threading.Event()",
            "generate_output": "self.ready.wait()",
            "fill_slot_data": "self.ready.set()",
        }
        self.assertIn("Cave", self.generate(harbour(script=script)).finds())

    def test_a_native_slots_plando_can_name_a_python_location(self):
        block = {"item": "Map Width", "location": "Tower", "world": "Ada", "force": True}
        output = self.generate(harbour(), native(plando_items=[block]), flags=("--strict", "--plando", "items"))
        self.assertEqual(output.finds()["Tower"], ["Map Width", "ChecksFinder", "Bram"])

    def test_a_dead_end_in_a_world_is_tried_again(self):
        code = "import Fill; open('tries', 'a').write('.')\nif open('tries').read() != '...': raise Fill.FillError"
        script = {"pre_fill": code}
        self.assertIn("at attempt 3", self.generate(harbour(script=script)).messages)
