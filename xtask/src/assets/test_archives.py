"""Stage files in RARC, against pyjkernel, and in Yaz0, against oead."""

import random
import struct

import oead
import pyjkernel
from program import AssetTest

ACTOR = struct.pack(">8sI3f3Hh", b"Pig", 1, 1, 2, 3, 0, 0, 0, -1)
EXIT = struct.pack(">8s4B", b"sea", 1, 44, 0, 255)
ROOM = struct.pack(">I4sII4sII", 2, b"ACTR", 1, 28, b"SCLS", 1, 60) + ACTOR + EXIT


def model(seed):
    """Something with copies of every length and distance."""
    rng, data = random.Random(seed), bytearray(b"J3D2")
    while len(data) < 200_000:
        start = len(data) - rng.randint(1, min(len(data), 5000))
        data += data[start : start + rng.choice([3, 4, 8, 17, 18, 19, 273, 274])] + rng.randbytes(rng.randrange(6))
    return bytes(data)


class Archives(AssetTest):
    def test_an_edit_inside_rarc_and_yaz0(self):
        files = {
            "room/bmd/a.bmd": (model(1), pyjkernel.JKRPreloadType.MRAM),
            "room/dzr/room.dzr": (ROOM, pyjkernel.JKRPreloadType.MRAM),
            "room/dzr/z.bin": (b"last in main memory", pyjkernel.JKRPreloadType.MRAM),
            "room/bmd/b.bmd": (model(2), pyjkernel.JKRPreloadType.ARAM),
        }

        def build(room):
            archive = pyjkernel.create_new_archive("room")
            archive.create_folder("room/bmd")
            archive.create_folder("room/dzr")
            for path, (data, memory) in files.items():
                archive.create_file(path, bytearray(room if data == ROOM else data), memory)
            return bytes(pyjkernel.write_archive_buffer(archive))

        packed = bytes(oead.yaz0.compress(build(ROOM)))
        document = self.exported("stage-ww", packed)
        actors, exits = document["members"][0]["chunks"]
        self.assertEqual(exits["exits"], [{"stage": "sea", "spawn": 1, "room": 44, "fade": 0}])

        actors["actors"] *= 3
        ours = self.imported(document)
        unpacked = bytes(oead.yaz0.decompress(ours))
        room = struct.pack(">I4sII4sII", 2, b"ACTR", 3, 28, b"SCLS", 1, 124) + ACTOR * 3 + EXIT
        archive = pyjkernel.from_archive_buffer(unpacked)
        for path, (data, _) in files.items():
            self.assertEqual(bytes(archive.get_file(path).data), room if data == ROOM else data)
        self.assertEqual(unpacked, build(room))
        self.assertLess(len(ours), 1.02 * len(packed))
