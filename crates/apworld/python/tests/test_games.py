"""Finding games, and reading their options."""

import json
import zipfile

from harness import STAND_IN, Case, harbour, native

HARBOUR = (STAND_IN / "worlds/harbour/__init__.py").read_text()


class Games(Case):
    def games(self, *flags):
        listing, messages = self.run_tombolo("games", "--json", *flags)
        return {game["name"]: game["source"] for game in json.loads(listing)}, messages

    def pack(self, path, game, **manifest):
        path.parent.mkdir(exist_ok=True)
        with zipfile.ZipFile(path, "w") as archive:
            archive.writestr(f"{path.stem}/__init__.py", HARBOUR.replace('"Harbour"', repr(game)))
            archive.writestr(f"{path.stem}/archipelago.json", json.dumps({"game": game, **manifest}))
        return path

    def test_a_world_that_cannot_be_imported_costs_only_itself(self):
        games, messages = self.games()
        self.assertEqual((games["Harbour"], games["ChecksFinder"]), ("python", "bundled"))
        self.assertIn("a_library_that_nobody_has", messages)
        self.assert_fails([native(game="Wreck")], "a_library_that_nobody_has")

    def test_only_the_worlds_in_play_are_imported(self):
        (self.archipelago / "worlds/wreck/__init__.py").write_text("open('imported', 'w')")
        self.generate(harbour())
        self.assertFalse((self.archipelago / "imported").exists())

    def test_the_index_is_kept_until_a_world_changes(self):
        world = self.archipelago / "worlds/harbour/__init__.py"
        world.write_text(HARBOUR + "open('imports', 'a').write('.')")
        self.games()
        self.games()
        self.assertEqual((self.archipelago / "imports").read_text(), ".")
        world.write_text(HARBOUR.replace('"Harbour"', '"Marina"'))
        self.assertEqual({"Harbour", "Marina"} & set(self.games()[0]), {"Marina"})

    def test_a_damaged_cache_is_made_again(self):
        first = self.generate(harbour()).bytes
        for file in self.folder.glob("cache/*/*"):
            file.write_text(file.read_text()[:200])
        self.assertEqual(self.generate(harbour()).bytes, first)

    def test_an_apworld_generates_from_either_place(self):
        self.pack(self.archipelago / "custom_worlds/cove.apworld", "Cove")
        given = self.pack(self.folder / "more/bay.apworld", "Bay")
        output = self.generate(native("Ada", "Cove"), native("Bram", "Bay"), flags=("--strict", "--worlds", given))
        self.assertEqual([slot.game for slot in output.multidata["slot_info"].values()], ["Cove", "Bay"])

    def test_an_apworld_for_another_release_is_refused(self):
        self.pack(self.archipelago / "custom_worlds/cove.apworld", "Cove", minimum_ap_version="0.7.0")
        self.pack(self.archipelago / "custom_worlds/bay.apworld", "Bay", maximum_ap_version="0.6.2")
        self.assert_fails([native("Ada", "Cove"), native("Bram", "Bay")], "0.7.0 or later", "0.6.2 or earlier")

    def test_the_newest_apworld_wins_and_a_given_one_beats_the_folders(self):
        for name, version in (("a", "1.2.0"), ("b", "1.10.0"), ("c", "1.3.0")):
            self.pack(self.archipelago / f"custom_worlds/{name}.apworld", "Cove", world_version=version)
        self.assertIn("Cove: 1.10.0", self.run_tombolo("template", "Cove")[0])
        given = self.pack(self.folder / "more/new.apworld", "Harbour", world_version="2.0.0")
        self.assertIn("Harbour: 2.0.0", self.run_tombolo("template", "Harbour", "--worlds", given)[0])

    def test_a_bundled_game_wins_over_its_python_world(self):
        self.pack(self.archipelago / "custom_worlds/finder.apworld", "ChecksFinder")
        self.assertEqual(self.games()[0]["ChecksFinder"], "bundled")

    def test_the_worlds_own_class_verifies_every_weighted_value(self):
        _, messages = self.run_tombolo("check", "Players", players=[harbour(crates={5: 999, 7: 1})], status=1)
        self.assertIn("crates: seven crates bring bad luck", messages)

    def test_a_random_value_is_the_same_in_check_and_in_generate(self):
        players = [harbour(crates="random", accessibility="minimal")]
        script = ("check", "Players", "--roll", "--json", "--seed", "1")
        options = json.loads(self.run_tombolo(*script, players=players)[0])[0]["options"]
        self.assertEqual(options["accessibility"], "minimal")
        self.assertEqual(len(self.generate(*players).finds()), options["crates"] + 2)

    def test_a_template_explains_the_options(self):
        self.assertIn("How many crates stand on the pier.", self.run_tombolo("template", "Harbour")[0])
