//! Makes a Wii disc, unsigned and unencrypted, with the contents of a GameCube image. `cargo xtask dolphin` boots one.

const PARTITION: usize = 0x5_0000;
const DATA: usize = 0x2_0000;
const SECTOR: usize = 0x8000;
const HASHES: usize = 0x400;

fn word(bytes: &[u8], at: usize) -> usize {
    bytes[at..at + 4].iter().fold(0, |word, &byte| word << 8 | usize::from(byte))
}

fn set(bytes: &mut [u8], fields: &[(usize, usize)]) {
    for &(at, value) in fields {
        bytes[at..at + 4].copy_from_slice(&(value as u32).to_be_bytes());
    }
}

/// With `has_hashes`, each sector begins with room for them, as it must before it can be encrypted.
pub fn wii_image(gamecube: &[u8], has_hashes: bool) -> Vec<u8> {
    // A Wii counts offsets in words.
    let mut game = gamecube.to_vec();
    let table = word(&game, 0x424);
    let files = (1..word(&game, table + 8)).map(|index| table + 12 * index).filter(|&entry| gamecube[entry] == 0);
    for at in files.map(|entry| entry + 4).chain([0x420, 0x424, 0x428, 0x42c]) {
        set(&mut game, &[(at, word(gamecube, at).div_ceil(4))]);
    }
    game[0] = b'R';
    set(&mut game, &[(0x18, 0x5d1c_9ea3), (0x1c, 0)]);
    (game[0x60], game[0x61]) = (u8::from(!has_hashes), 1);

    let mut disc = game[..0x440].to_vec();
    disc.resize(PARTITION + DATA, 0);
    if has_hashes {
        game.chunks(SECTOR - HASHES).for_each(|sector| disc.extend([0; HASHES].iter().chain(sector)));
    } else {
        disc.extend(&game);
    }
    let data_size = (disc.len() - PARTITION - DATA).next_multiple_of(64 * SECTOR);
    disc.resize(PARTITION + DATA + data_size, 0);
    // One partition, and the American region.
    set(&mut disc, &[(0x4_0000, 1), (0x4_0004, 0x4_0020 / 4), (0x4_0020, PARTITION / 4), (0x4_e000, 1)]);

    let (partition, title) = (&mut disc[PARTITION..], word(&game, 0));
    let issuer = b"Root-CA00000001-XS00000003";
    partition[0x140..][..issuer.len()].copy_from_slice(issuer);
    // The ticket, and where the partition's other parts are.
    set(partition, &[(0, 0x1_0001), (0x1dc, 0x1_0000), (0x1e0, title)]);
    set(
        partition,
        &[(0x2a4, 0x208), (0x2a8, 0x2c0 / 4), (0x2b4, SECTOR / 4), (0x2b8, DATA / 4), (0x2bc, data_size / 4)],
    );
    // The title's metadata: it runs under IOS 36, and has one content.
    let metadata = &mut partition[0x2c0..];
    set(metadata, &[(0, 0x1_0001), (0x184, 1), (0x188, 36), (0x18c, 0x1_0000), (0x190, title), (0x1dc, 1)]);
    disc
}
