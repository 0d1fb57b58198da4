//! Sample files, made without the crate.

use tombolo_assets::Format;
use tombolo_assets::stage::Game;

pub const TP: Format = Format::Stage(Game::TwilightPrincess);
pub const WW: Format = Format::Stage(Game::WindWaker);

pub fn words(values: &[u32]) -> Vec<u8> {
    values.iter().flat_map(|value| value.to_be_bytes()).collect()
}

pub fn shorts(values: &[u16]) -> Vec<u8> {
    values.iter().flat_map(|value| value.to_be_bytes()).collect()
}

pub fn floats(values: &[f32]) -> Vec<u8> {
    values.iter().flat_map(|value| value.to_be_bytes()).collect()
}

pub fn word_at(bytes: &[u8], at: usize) -> usize {
    u32::from_be_bytes(bytes[at..at + 4].try_into().unwrap()) as usize
}

pub fn padded(mut bytes: Vec<u8>, align: usize, fill: u8) -> Vec<u8> {
    bytes.resize(bytes.len().next_multiple_of(align), fill);
    bytes
}

/// Numbers that are the same on every run.
pub fn noise(mut state: u64) -> impl FnMut() -> u32 {
    move || {
        state = state.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
        (state >> 32) as u32
    }
}

pub fn light(kind: u32, brightness: f32, falloff: u32) -> Vec<u8> {
    let head = floats(&[0.25, 0.5, 1.0, 1.0, 2.0, 3.0, 0.0, -1.0, 0.5, brightness, 120.0, 0.1]);
    [words(&[kind]), head, vec![1], floats(&[0.2]), words(&[falloff]), floats(&[0.3])].concat()
}

pub fn lights(first_layer: &[Vec<u8>]) -> Vec<u8> {
    [words(&[0xBABE_DEAD, first_layer.len() as u32]), first_layer.concat(), words(&[0])].concat()
}

pub fn lights_prime3() -> Vec<u8> {
    let values: Vec<_> = (1..=16).map(|value| value as f32).collect();
    let light =
        [words(&[3]), floats(&values), vec![0], floats(&[17.0]), words(&[2]), floats(&values[..5]), words(&[9])];
    [words(&[0xBABE_DEAD, 0, 0, 0, 1]), light.concat()].concat()
}

/// With konst colours, an indirect texture, one TEV stage and a rotation. `channels` starts with its count.
pub fn material(is_prime2: bool, channels: &[u32]) -> Vec<u8> {
    let prime2: &[u32] = if is_prime2 { &[7, 8] } else { &[] };
    let head = [&[0x0001_1488, 1, 0, 0x30F], prime2, &[5, 1, 0xFF80_40FF, 0x0005_0004, 0]].concat();
    let stage = [1, 0x7A14F, 0x21CE7, 0x100, 0x100, 0x001C_0C04, 0x0000_0000];
    [words(&head), words(channels), words(&stage), words(&[1, 0x1EBC41, 16, 1, 3]), floats(&[0.5, 2.0])].concat()
}

pub fn material_set(materials: &[Vec<u8>]) -> Vec<u8> {
    let ends: Vec<_> = (1..=materials.len()).map(|count| materials[..count].concat().len() as u32).collect();
    [words(&[1, 0xDEAD_BEEF, ends.len() as u32]), words(&ends), materials.concat()].concat()
}

/// One macro, one table, one sound, and two samples of 20 and 14 steps.
pub fn agsc(is_prime2: bool) -> Vec<u8> {
    let commands = words(&[0x0000_0510, 0x20, 0x00FB_FE18, 0x01F4_0100, 0x0000_07EE, 0, 0, 0]);
    let pool =
        [words(&[16, 60, 0, 0, 40, 0x0003_0000]), commands, words(&[!0, 12, 0x0001_0000, 0x0102_0304, !0])].concat();
    let lists = shorts(&[3, !0, 5, 9, !0, 1, !0, !0, !0, 1, 0, 700, 3, 0x0AFF, 0x7F40, 0x3C00]);
    let project = [words(&[72, 0x0021_0001, 40, 44, 50, 54, 56, 58, 0, 0]), lists, words(&[!0])].concat();
    let entries = [5 << 16, 0, 0, 0x3C00_7D00, 20, 2, 10, 68, 9 << 16, 32, 0, 0x3C00_3E80, 14, 0, 0, 108, !0];
    let decoder = padded(shorts(&[8, 0x0404, 0, 0, 2048, 0, 4096, 0xF800]), 40, 0);
    let directory = [words(&entries), decoder.clone(), decoder].concat();
    let first = vec![0x04, 0x12, 0xF8, 0x70, 0, 0, 0, 0, 0x10, 0x11, 0x11, 0x11];
    let data = [padded(first, 32, 0xAA), padded(vec![0x02; 8], 32, 0)].concat();
    let size = |chunk: &Vec<u8>| words(&[chunk.len() as u32]);
    if is_prime2 {
        let chunks = [pool, project, directory, data];
        [b"\0\0\0\x01Caf\xC3\xA9\0\0\x21".to_vec(), chunks.each_ref().map(size).concat(), chunks.concat()].concat()
    } else {
        let chunks = [pool, project, data, directory].map(|chunk| [size(&chunk), chunk].concat());
        [b"Audio/\0Caf\xE9\0".to_vec(), chunks.concat()].concat()
    }
}

pub fn actor(name: &[u8], x: f32) -> Vec<u8> {
    [padded(name.into(), 8, 0), words(&[0xFF00_FF01]), floats(&[x, 2.0, 3.0]), shorts(&[0, 0x4000, 0, !0])].concat()
}

pub fn exit(format: Format, stage: &str, room: u8, spawn: u8) -> Vec<u8> {
    let rest: &[u8] = if format == TP { &[0xF0, 0x1F, 9] } else { &[9, 0xFF] };
    [&padded(stage.into(), 8, 0), &[spawn, room][..], rest].concat()
}

pub fn path(count: u16, next: u16, first: u32) -> Vec<u8> {
    [shorts(&[count, next]), words(&[0xFF00_FFFF, 16 * first])].concat()
}

pub fn waypoints(count: u8) -> Vec<Vec<u8>> {
    (0..count).map(|index| [vec![0xFF; 4], floats(&[index.into(), 0.0, 0.0])].concat()).collect()
}

pub fn dzx(chunks: &[(&str, Vec<Vec<u8>>)]) -> Vec<u8> {
    let (mut table, mut data) = (words(&[chunks.len() as u32]), Vec::new());
    for (tag, entries) in chunks {
        data = padded(data, 4, 0xFF);
        table.extend(tag.bytes().chain(words(&[entries.len() as u32, (4 + 12 * chunks.len() + data.len()) as u32])));
        data.extend(entries.concat());
    }
    [table, data].concat()
}

/// The entries of a chunk, which have `size` bytes each.
pub fn entries<'a>(dzx: &'a [u8], tag: &str, size: usize) -> Vec<&'a [u8]> {
    let row = (0..word_at(dzx, 0)).map(|index| 4 + 12 * index).find(|&row| dzx[row..].starts_with(tag.as_bytes()));
    row.map_or(Vec::new(), |row| dzx[word_at(dzx, row + 8)..].chunks(size).take(word_at(dzx, row + 4)).collect())
}

pub fn room(format: Format) -> Vec<u8> {
    dzx(&[
        ("SCLS", vec![exit(format, "Town", 0, 1), exit(format, "F_SP103", 2, 3), exit(format, "Cave", 4, 5)]),
        ("WHAT", vec![b"unknown!".into()]),
        ("RPAT", vec![path(2, 2, 0), path(1, 0, 2), path(2, 1, 3)]),
        ("RPPN", waypoints(5)),
        ("SCOb", vec![[actor(b"scnChg", 1.0), vec![20, 30, 25, 0xFF]].concat()]),
        ("ACTR", vec![actor(b"\x83\x4A\x83\x6A", 1.0), actor(b"Pig\0junk", -0.0), actor(b"EightLet", f32::NAN)]),
    ])
}

/// Yaz0 without a single copy, which no encoder would write.
pub fn yaz0(data: &[u8]) -> Vec<u8> {
    let groups = data.chunks(8).flat_map(|group| [&[0xFF], group].concat());
    b"Yaz0".iter().copied().chain(words(&[data.len() as u32, 32, 0])).chain(groups).collect()
}

pub fn unyaz0(bytes: &[u8]) -> Vec<u8> {
    let (mut out, mut rest, mut kinds) = (Vec::<u8>::new(), bytes[16..].iter().copied(), Vec::new());
    while out.len() < word_at(bytes, 4) {
        let mut next = || usize::from(rest.next().unwrap());
        if kinds.is_empty() {
            let byte = next();
            kinds = (0..8).map(|bit| byte >> bit & 1).collect();
        }
        if kinds.pop() == Some(1) {
            out.push(next() as u8);
            continue;
        }
        let (high, low) = (next(), next());
        for _ in 0..if high < 16 { next() + 18 } else { high / 16 + 2 } {
            out.push(out[out.len() - 1 - high % 16 * 256 - low]);
        }
    }
    out
}

/// With one folder, `dzr`.
pub fn rarc(files: &[(&str, &[u8])]) -> Vec<u8> {
    let (mut entries, mut names, mut data) = (Vec::new(), b"dzr\0".to_vec(), Vec::new());
    for (id, (name, bytes)) in (0..).zip(files) {
        entries.extend(words(&[id << 16, 0x1100_0000 | names.len() as u32, data.len() as u32, bytes.len() as u32, 0]));
        names.extend(name.bytes().chain([0]));
        data.extend(padded(bytes.to_vec(), 32, 0));
    }
    let (entries, names, count) = (padded(entries, 32, 0), padded(names, 32, 0), files.len() as u32);
    let (names_at, size) = (64 + entries.len() as u32, data.len() as u32);
    let data_at = names_at + names.len() as u32;
    let header = words(&[32 + data_at + size, 32, data_at, size, size, 0, 0]);
    let info = words(&[1, 32, count, 64, names.len() as u32, names_at, 0, 0, 0x524F_4F54, 0, count, 0, 0, 0, 0, 0]);
    [b"RARC".to_vec(), header, info, entries, names, data].concat()
}

pub fn member(archive: &[u8], index: usize) -> &[u8] {
    let entry = 32 + word_at(archive, 44) + 20 * index;
    &archive[32 + word_at(archive, 12) + word_at(archive, entry + 8)..][..word_at(archive, entry + 12)]
}

/// One of each kind, without padding at the end.
pub fn samples() -> Vec<(Format, Vec<u8>)> {
    let archive = rarc(&[("room.dzr", &yaz0(&room(TP))), ("model.bmd", b"model")]);
    let set = |is_prime2| material_set(&[material(is_prime2, &[1, 0x3001]), material(is_prime2, &[2, 1, 7])]);
    vec![
        (Format::LightsPrime1, lights(&[light(3, 10.0, 1), light(0, 2.0, 0)])),
        (Format::LightsPrime3, lights_prime3()),
        (Format::MaterialsPrime1, set(false)),
        (Format::MaterialsPrime2, set(true)),
        (Format::Agsc, agsc(false)),
        (Format::Agsc, agsc(true)),
        (TP, room(TP)),
        (WW, room(WW)),
        (WW, yaz0(&room(WW))),
        (TP, yaz0(&archive)),
        (TP, archive),
    ]
}
