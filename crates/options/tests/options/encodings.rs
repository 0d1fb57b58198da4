use super::*;

const TEXT: &str = "name: Zoë\ngame: Harbour\nHarbour:\n  local_items:\n    - Café Voucher\n";

fn roll_bytes(bytes: &[u8]) -> (Vec<(String, Json)>, String) {
    let mut files = PlayerFiles::default();
    files.add(&Source::decode("f.yaml", bytes).unwrap());
    let rolled = files.roll(&games(), &settings()).unwrap();
    (
        rolled.players.into_iter().map(|player| (player.name, player.options.to_json())).collect(),
        report(&rolled.warnings),
    )
}

#[test]
fn unicode_encodings_and_line_ends_give_the_same_slot() {
    let expected = roll_bytes(TEXT.as_bytes());
    for end in ["\n", "\r\n", "\r", "\r\r\n"] {
        for mark in ["", "\u{FEFF}"] {
            let text = mark.to_owned() + &TEXT.replace('\n', end);
            let saved: [Vec<u8>; 5] = [
                text.bytes().collect(),
                text.encode_utf16().flat_map(u16::to_le_bytes).collect(),
                text.encode_utf16().flat_map(u16::to_be_bytes).collect(),
                text.chars().flat_map(|c| u32::from(c).to_le_bytes()).collect(),
                text.chars().flat_map(|c| u32::from(c).to_be_bytes()).collect(),
            ];
            saved.iter().for_each(|bytes| assert_eq!(roll_bytes(bytes), expected));
        }
    }
}

#[test]
fn joined_files_may_differ_in_encoding_and_the_guess_is_reported() {
    let mut bytes = format!("{TEXT}---\r\n\u{FEFF}name: Ré\ngame: Meadow\nMeadow:\n---\n").into_bytes();
    bytes.extend(b"name: No\xEBl\x92s\ngame: Meadow\nMeadow:\n");
    let (slots, warnings) = roll_bytes(&bytes);
    assert_eq!(Vec::from_iter(slots.iter().map(|slot| &slot.0)), ["Zoë", "Ré", "Noël’s"]);
    assert_mentions(&warnings, &["f.yaml:11", "Windows-1252"]);
}

#[test]
fn invisible_leftovers_of_copying_do_no_harm() {
    let pasted = TEXT
        .replace("  ", "\u{A0}\u{A0}")
        .replace(": ", ":\u{A0}")
        .replace("- ", "-\u{A0}")
        .replace("Harbour:\n", "Harbour:\n\t\n\t# note\n")
        + "\u{1A}";
    assert_eq!(roll_bytes(pasted.as_bytes()), roll_bytes(TEXT.as_bytes()));
}

#[test]
fn other_formats_are_named() {
    assert_mentions(Source::decode("f", b"PK\x03\x04").unwrap_err().message(), &["zip"]);
    assert_mentions(Source::decode("f", br"{\rtf1").unwrap_err().message(), &["RTF"]);
}
