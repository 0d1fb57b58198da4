"""Lights and material sets, against retro-data-structures."""

from program import AssetTest
from retro_data_structures.formats.cmdl import MaterialSet
from retro_data_structures.formats.lights import Lights
from retro_data_structures.game_check import Game

LIGHT = {
    "light_type": "spot",
    "position": [1, 2, 3],
    "direction": [0, -1, 0],
    "codirection": [0, 0, 1],
    "brightness": 10,
    "spot_cutoff": 120,
    "falloff_type": "linear",
    "unk1": 0.5,
    "unk2": True,
    "unk3": 1.5,
    "unk4": 2.5,
    "unk5": 3.5,
    "unk6": 4.5,
    "unk7": 5.5,
    "unk8": 6,
}

MATERIAL = {
    "flags": 0x11488,
    "texture_indices": [1, 0],
    "vertex_attribute_flags": 0x30F,
    "unk_1": 7,
    "unk_2": 8,
    "group_index": 5,
    "konst_colors": [0xFF8040FF],
    "blend_destination_factor": 5,
    "blend_source_factor": 4,
    "reflection_indirect_texture_slot_index": 1,
    "color_channel_flags": [0x3001],
    "tev_stages": [
        {
            "color_input_flags": 0x7A14F,
            "alpha_input_flags": 0x21CE7,
            "color_combine_flags": 0x100,
            "alpha_combine_flags": 0x300,
            "padding": 0,
            "konst_alpha_input": 28,
            "konst_color_input": 12,
            "rasterized_color_input": 4,
        }
    ],
    "tev_inputs": [{"padding": 0, "texture_tev_input": 1, "tex_coord_tev_input": 0}],
    "texgen_flags": [0x1EBC41],
    "material_animations_section_size": 16,
    "uv_animations": [{"animation_type": 3, "parameters": [0.5, 2]}],
}


class Prime(AssetTest):
    def test_lights_both_ways(self):
        for game, kind, layers, color in [
            (Game.PRIME, "lights-prime1", 2, [1, 0.5, 0.25]),
            (Game.ECHOES, "lights-prime2", 2, [1, 0.5, 0.25]),
            (Game.CORRUPTION, "lights-prime3", 4, [1, 0.5, 0.25, 0.75]),
        ]:
            with self.subTest(kind):
                light = LIGHT | {"color": color}
                document = self.exported(kind, Lights.build({"layers": [[light]] * layers}, target_game=game))
                ours = document["layers"][-1][0]
                self.assertEqual((ours["kind"], ours["falloff"]), ("spot", "linear"))
                for key in ["color", "position", "direction", "brightness", "spot_cutoff"]:
                    self.assertEqual(ours[key], light[key])

                document["layers"][0].append(ours | {"kind": "directional", "falloff": "quadratic", "brightness": 3})
                added = light | {"light_type": "directional", "falloff_type": "quadratic", "brightness": 3}
                expected = Lights.build({"layers": [[light, added]] + [[light]] * (layers - 1)}, target_game=game)
                self.assertEqual(self.imported(document).rstrip(b"\0"), expected.rstrip(b"\0"))
                theirs = Lights.parse(self.imported(document), target_game=game)
                self.assertEqual(theirs.layers[0][1].falloff_type, "quadratic")

    def test_materials_both_ways(self):
        for game, kind in [(Game.PRIME, "materials-prime1"), (Game.ECHOES, "materials-prime2")]:
            with self.subTest(kind):
                source = {"texture_file_ids": [0xDEADBEEF, 2], "materials": [MATERIAL, MATERIAL]}
                document = self.exported(kind, MaterialSet.build(source, target_game=game))
                ours = document["materials"][0]
                self.assertEqual(document["textures"][0], "0xDEADBEEF")
                self.assertEqual((ours["group"], ours["blend_source"]), (5, "source_alpha"))
                self.assertEqual(ours["tev_stages"][0]["konst_color"], 12)

                ours["color_channels"]["count"] = 2
                ours["color_channels"]["flags"]["lighting"] = False
                ours["uv_animations"].append({"mode": "scroll", "parameters": [1, 2, 3, 4]})
                theirs = MaterialSet.parse(self.imported(document), target_game=game)
                self.assertEqual(theirs.materials[0].color_channel_flags, [0x3000, 0])
                self.assertEqual(theirs.materials[0].material_animations_section_size, 36)
                self.assertEqual(theirs.materials[0].uv_animations[1].parameters, [1, 2, 3, 4])
                rebuilt = MaterialSet.build(theirs, target_game=game)
                self.assertEqual(self.imported(document).rstrip(b"\0"), rebuilt.rstrip(b"\0"))
