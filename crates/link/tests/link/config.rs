use tombolo_link::inject::Config;

use crate::support::assert_says;

const PLAIN: &str = "[Memory]\nREGIONS =\n  80004000-80005000 ; für Code\n80003100 = 38000006\n\
                     SOURCES = a.c\n  b.c\nFIXED_SYMBOLS =\n  main 80003104 60000000\n";

fn parse(text: impl AsRef<[u8]>) -> tombolo_link::Result<Config> {
    Config::parse("mod.ini".as_ref(), text.as_ref())
}

#[test]
fn any_editors_way_of_saving_means_the_same() {
    let utf16: Vec<u8> = format!("\u{FEFF}{PLAIN}").encode_utf16().flat_map(u16::to_le_bytes).collect();
    let latin: Vec<u8> = PLAIN.chars().map(|c| c as u8).collect();
    for saved in [utf16, latin, format!("\u{FEFF}{PLAIN}").into(), PLAIN.replace('\n', "\r\n").into()] {
        assert_eq!(parse(saved).unwrap(), parse(PLAIN).unwrap());
    }
}

#[test]
fn other_ways_of_typing_mean_the_same() {
    let changes = [
        (" = ", "="),
        ("FIXED_SYMBOLS", "ENTRY_POINTS"),
        ("SOURCES", "sources"),
        ("80003100 = 38", "0x80003100 = 0X38"),
        ("a.c", "\"a.c\""),
        ("80005000 ;", "80004800 80004400-80005000;"),
        ("[Memory]", "# a = b"),
        (" ; ", " # "),
    ];
    for (from, to) in changes {
        assert_eq!(parse(PLAIN.replace(from, to)).unwrap(), parse(PLAIN).unwrap(), "{to}");
    }
}

#[test]
fn mistakes_are_named_with_their_line() {
    let mistakes = [
        ("SOURCES", "SOURCE", "line 5: `SOURCE` is neither an address nor one of REGIONS"),
        ("80004000-", "80004000 - ", "line 3: `80004000` is not a region"),
        ("80005000", "80003000", "line 3: the region 80004000-80003000 does not end after its start"),
        ("38000006", "380000060", "line 4: `380000060` is not a word"),
        ("38000006", "38000006 1", "line 4: 80003100 takes one value, and has 2"),
        ("38000006", "38000006\n80003100 = 0", "line 5: line 4 gives 80003100 another value"),
        (" 80003104 60000000", "", "line 8: `main` needs an address"),
        ("a.c", "\"a.c", "line 5: a quotation mark is not closed"),
        ("[Memory]", "Memory", "line 1: `Memory` stands before any"),
        (PLAIN, "", "this changes nothing"),
    ];
    for (from, to, message) in mistakes {
        assert_says(parse(PLAIN.replace(from, to)), message);
    }
}
