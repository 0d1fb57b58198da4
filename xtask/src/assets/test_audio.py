"""Audio groups against retro-data-structures, and their samples against FFmpeg's decoder."""

import math
import random
import struct
import wave
from array import array

import av
from program import AssetTest
from retro_data_structures.formats.audio_group import AGSC
from retro_data_structures.game_check import Game

RATE = 32000
POOL = struct.pack(">9I", 16, 0, 0, 0, 24, 3 << 16, 0x510, 0, 0) + struct.pack(">2I", 0, 0xFFFFFFFF)
LISTS = struct.pack(">7H", 3, 0xFFFF, 5, 0xFFFF, 0xFFFF, 0xFFFF, 0xFFFF)
SOUNDS = struct.pack(">4H6B", 1, 0, 700, 3, 10, 255, 127, 64, 60, 0)
PROJECT = struct.pack(">IHH8I", 68, 33, 1, 40, 44, 48, 50, 52, 54, 0, 0) + LISTS + SOUNDS + b"\xff" * 4


def group(game, frames, predictors):
    """Their writer cannot make a project of sound effects, so the chunks go into their reader instead."""
    entry = struct.pack(">HHIIBBHIIII", 5, 0, 0, 0, 60, 0, RATE, len(frames) // 8 * 14, 0, 0, 36)
    directory = entry + b"\xff" * 4 + struct.pack(">HBBhh16h", 8, frames[0], 0, 0, 0, *predictors)
    if game == Game.PRIME:
        return b"Audio/\0Test\0" + b"".join(struct.pack(">I", len(c)) + c for c in [POOL, PROJECT, frames, directory])
    chunks = [POOL, PROJECT, directory, frames]
    return b"\0\0\0\1Test\0" + struct.pack(">H4I", 33, *map(len, chunks)) + b"".join(chunks)


def ffmpeg_decode(parsed):
    length, _, _, decoder = struct.unpack_from(">4I", parsed.sample_directory, 16)
    codec = av.CodecContext.create("adpcm_thp", "r")
    codec.layout, codec.sample_rate = "mono", RATE
    codec.extradata = parsed.sample_directory[decoder + 8 : decoder + 40]
    (frame,) = codec.decode(av.Packet(parsed.sample))
    return array("h", bytes(frame.planes[0]))[:length]


def decibels(wanted, got):
    noise = sum((a - b) ** 2 for a, b in zip(wanted, got, strict=True))
    return 10 * math.log10(sum(a * a for a in wanted) / noise) if noise else math.inf


def read_wav(path):
    with wave.open(str(path)) as file:
        return array("h", file.readframes(file.getnframes()))


def write_wav(path, samples):
    with wave.open(str(path), "wb") as file:
        file.setparams((1, 2, RATE, 0, "NONE", ""))
        file.writeframes(array("h", samples).tobytes())


def pluck(time):
    partials = range(1, 16)
    return sum(math.sin(math.tau * 220 * n * time) * math.exp(-2 * n * time) / n for n in partials) / 2


class Audio(AssetTest):
    def test_chunks_and_sounds_both_ways(self):
        for game in [Game.PRIME, Game.ECHOES]:
            with self.subTest(game):
                data = group(game, bytes(32), [0] * 16)
                theirs, document = AGSC.parse(data, target_game=game), self.exported("agsc", data)
                project = document["project"]["fields"]
                self.assertEqual(document["name"], theirs.audio_group_name)
                self.assertEqual([*project["sample_ids"], 0xFFFF], theirs.project.sample_id_table)

                document["name"] = "A longer name"
                project["macro_ids"].append(4)
                project["sounds"].append(project["sounds"][0] | {"id": 701, "object": 4})
                document["pool"]["fields"]["macros"]["objects"].append({"id": 4, "commands": [{"op": "end"}]})
                edited = AGSC.parse(self.imported(document), target_game=game)
                self.assertEqual(edited.audio_group_name, "A longer name")
                self.assertEqual(edited.project.soundmacro_id_table, [3, 4, 0xFFFF])
                self.assertEqual([(s.define_id, s.object_id) for s in edited.project.sfx_table], [(700, 3), (701, 4)])
                self.assertEqual(len(edited.pool), len(POOL) + 16)
                self.assertEqual((edited.sample, edited.sample_directory), (theirs.sample, theirs.sample_directory))

    def test_decoding_agrees_with_ffmpeg(self):
        # FFmpeg rounds a prediction down where the console rounds to the nearest. Whole weights need no rounding.
        rng = random.Random(1)
        weights = [0, 0, 1, 0, 2, -1, -1, 0, 0, 1, 0, -1, 1, -1, -2, -1]
        frames = b"".join(bytes([rng.randrange(8) << 4 | rng.randrange(13)]) + rng.randbytes(7) for _ in range(400))
        data = group(Game.PRIME, frames, [2048 * weight for weight in weights])
        wav = self.folder / self.exported("agsc", data)["samples"][0]["wav"]
        self.assertEqual(read_wav(wav), ffmpeg_decode(AGSC.parse(data, target_game=Game.PRIME)))

    def test_quality_of_the_encoder(self):
        rng = random.Random(2)
        document = self.exported("agsc", group(Game.ECHOES, bytes(32), [0] * 16))
        for name, floor, signal in [
            ("tone", 70, lambda time: 0.8 * math.sin(math.tau * 440 * time)),
            ("pluck", 50, pluck),
            ("sweep", 42, lambda time: 0.8 * math.sin(math.tau * 4000 * time * time)),
            ("noise", 22, lambda time: rng.uniform(-0.5, 0.5)),
        ]:
            with self.subTest(name):
                wanted = [round(32767 * signal(step / RATE)) for step in range(RATE)]
                write_wav(self.folder / document["samples"][0]["wav"], wanted)
                data = self.imported(document)
                ours = decibels(wanted, read_wav(self.folder / self.exported("agsc", data, name)["samples"][0]["wav"]))
                theirs = decibels(wanted, ffmpeg_decode(AGSC.parse(data, target_game=Game.ECHOES)))
                print(f"\n{name}: {ours:.1f} dB as we decode it, {theirs:.1f} dB as FFmpeg does", end="")
                self.assertGreater(ours, floor)
                # Its rounding builds up to an offset in low sounds.
                self.assertGreater(theirs, 20)
