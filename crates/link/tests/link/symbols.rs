use tombolo_gekko::Address;
use tombolo_link::Symbols;

use crate::support::assert_says;

#[test]
fn the_lists_of_other_tools_are_read() {
    let lists = [
        "80003100 f",
        "80003100 T f\n         U g",
        "80003100 00000020 T f",
        ".text section layout\n80003100 00000020 80003100 0 f",
        "f = 0x80003100; /* a linker script */",
        "f = .text:0x80003100; // type:function size:0x20",
        "// elf2rel\n80003100:f",
    ];
    for list in lists {
        assert_eq!(Symbols::parse("a", list.as_bytes()).unwrap().get("f"), Some(Address(0x8000_3100)), "{list}");
    }
}

#[test]
fn a_list_is_printed_as_it_is_read() {
    let list = "80003100 f\n80003200 f\n12,1,2c:g\n";
    let symbols = Symbols::parse("a", list.as_bytes()).unwrap();
    assert_eq!((symbols.to_string().as_str(), symbols.get("f")), (list, None));
    assert_says(Symbols::parse("a", b"80003100 f\nnonsense"), "a, line 2");
}
