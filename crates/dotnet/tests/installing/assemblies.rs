//! The smallest assemblies that have what the tests need, so that they need no compiler.

const TEXT: u32 = 0x2000;
const CLI_HEADER: u32 = 72;

/// `nop; leave.s +3; pop; leave.s +0; ret`, in which the handler catches `System.Object`.
pub const GUARDED: [u8; 7] = [0x00, 0xde, 0x03, 0x26, 0xde, 0x00, 0x2a];

fn halves(numbers: &[u16]) -> Vec<u8> {
    numbers.iter().flat_map(|number| number.to_le_bytes()).collect()
}

fn words(numbers: &[u32]) -> Vec<u8> {
    numbers.iter().flat_map(|number| number.to_le_bytes()).collect()
}

fn padded(mut bytes: Vec<u8>, unit: usize) -> Vec<u8> {
    bytes.resize(bytes.len().next_multiple_of(unit), 0);
    bytes
}

/// A program whose class `Demo.Program` has these public static methods. The first is the entry point.
pub fn program(version: u16, methods: &[&str]) -> Vec<u8> {
    assembly(1, 0x0600_0001, version, methods)
}

pub fn library(methods: &[&str]) -> Vec<u8> {
    assembly(1, 0, 1, methods)
}

pub fn with_native_code() -> Vec<u8> {
    assembly(0, 0x0600_0001, 1, &["Main"])
}

pub fn strong_named() -> Vec<u8> {
    let mut program = assembly(9, 0x0600_0001, 1, &["Main"]);
    program[0x220..0x228].copy_from_slice(&words(&[TEXT + 0x180, 128]));
    program
}

fn assembly(flags: u32, entry_point: u32, version: u16, methods: &[&str]) -> Vec<u8> {
    let method_header = [halves(&[0x300b, 1]), words(&[GUARDED.len() as u32, 0])].concat();
    let handlers = [vec![1, 16, 0, 0], vec![0, 0, 0, 0, 3, 3, 0, 3], words(&[0x0100_0001])].concat();
    let body = [method_header, padded(GUARDED.into(), 4), handlers].concat();
    let metadata = metadata(version, methods);
    let metadata_address = TEXT + CLI_HEADER + body.len() as u32;
    let header = words(&[CLI_HEADER, 0x5_0002, metadata_address, metadata.len() as u32, flags, entry_point]);
    let text = padded([padded(header, CLI_HEADER as usize), body, metadata].concat(), 0x200);
    let size = text.len() as u32;

    let mut directories = [0; 32];
    directories[28..30].copy_from_slice(&[TEXT, CLI_HEADER]);
    let headers = [
        padded([padded(b"MZ".into(), 0x3c), words(&[0x80])].concat(), 0x80),
        [&b"PE\0\0"[..], &halves(&[0x14c, 1, 0, 0, 0, 0, 0, 0, 224, 0x102])].concat(),
        words(&[0x10b, size, 0, 0, 0, TEXT, 0, 0x40_0000, 0x2000, 0x200, 4, 0, 4, 0, 0x4000, 0x200, 0, 3]),
        words(&[0x10_0000, 0x1000, 0x10_0000, 0x1000, 0, 16]),
        words(&directories),
        [&b".text\0\0\0"[..], &words(&[size, TEXT, size, 0x200, 0, 0, 0, 0x6000_0020])].concat(),
    ];
    [padded(headers.concat(), 0x200), text].concat()
}

fn metadata(version: u16, methods: &[&str]) -> Vec<u8> {
    let mut strings = vec![0];
    let mut name = |text: &str| {
        strings.extend(text.bytes().chain([0]));
        (strings.len() - text.len() - 1) as u16
    };
    // Module, TypeRef, TypeDef, MethodDef, Assembly and AssemblyRef.
    let tables = [
        words(&[0, 0x100_0002, 0b100_0111, 0b1001, 0, 0, 1, 1, 2, methods.len() as u32, 1, 1]),
        halves(&[0, name("Demo.exe"), 1, 0, 0]),
        halves(&[6, name("Object"), name("System")]),
        halves(&[0, 0, name("<Module>"), 0, 0, 1, 1, 1, 0, name("Program"), name("Demo"), 5, 1, 1]),
        methods
            .iter()
            .flat_map(|method| halves(&[(TEXT + CLI_HEADER) as u16, 0, 0, 0x16, name(method), 1, 1]))
            .collect(),
        halves(&[0x8004, 0, version, 0, 0, 0, 0, 0, 0, name("Demo"), 0]),
        halves(&[4, 0, 0, 0, 0, 0, 0, name("mscorlib"), 0, 0]),
    ];
    let streams = [
        ("#~", tables.concat()),
        ("#Strings", strings),
        ("#US", vec![0]),
        ("#GUID", vec![7; 16]),
        ("#Blob", vec![0, 3, 0, 0, 1]),
    ];
    const HEADERS: usize = 108;
    let mut root = [&b"BSJB"[..], &words(&[0x1_0001, 0, 12]), b"v4.0.30319\0\0", &halves(&[0, 5])].concat();
    let mut contents = Vec::new();
    for (name, content) in streams {
        let content = padded(content, 4);
        root.extend(words(&[(HEADERS + contents.len()) as u32, content.len() as u32]));
        root.extend(padded(format!("{name}\0").into(), 4));
        contents.extend(content);
    }
    assert_eq!(root.len(), HEADERS);
    [root, contents].concat()
}
