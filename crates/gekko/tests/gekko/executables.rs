use tombolo_gekko::ppc::{self, Register};
use tombolo_gekko::{Address, Dol, Error, SectionKind};

use crate::{START, small_dol};

#[test]
fn unchanged_bytes_are_kept_even_outside_sections() {
    let mut bytes = small_dol().to_bytes();
    bytes[0xf0] = 7;
    bytes.extend(b"trailer");
    assert_eq!(Dol::parse(&bytes).unwrap().to_bytes(), bytes);
}

#[test]
fn a_write_may_span_sections_that_touch() {
    let mut dol = small_dol();
    dol.write(Address(0x8000_313e), &[1, 2, 3, 4]).unwrap();
    assert_eq!(dol.read(Address(0x8000_313d), 6).unwrap(), [0x11, 1, 2, 3, 4, 0x22]);
}

#[test]
fn a_write_past_the_end_changes_nothing() {
    let mut dol = small_dol();
    assert!(matches!(dol.write_u32(Address(0x8000_315e), 0), Err(Error::Unmapped(Address(0x8000_3160)))));
    assert_eq!(dol, small_dol());
}

#[test]
fn a_section_needs_an_aligned_free_address_and_a_slot() {
    let mut dol = small_dol();
    let mut add = |address| dol.add_section(SectionKind::Text, Address(address), &[1; 33]).map_err(|e| e.to_string());
    assert!(add(0x8000_4004).unwrap_err().contains("multiple of 32"));
    assert!(add(0x8000_30e0).unwrap_err().contains("80003100-80003140"));
    assert!(add(0xffff_ffe0).unwrap_err().contains("too large"));
    (1..7).for_each(|n| add(0x8010_0000 + 64 * n).unwrap());
    assert!(add(0x8020_0000).unwrap_err().contains("no room"));
    assert_eq!(dol.end(), Address(0x8010_01c0));
}

#[test]
fn every_truncation_is_refused() {
    let bytes = small_dol().to_bytes();
    assert!((0..bytes.len()).all(|length| Dol::parse(&bytes[..length]).is_err()));
}

#[test]
fn instructions_are_what_the_assembler_makes() {
    let r4 = Register::new(4).unwrap();
    assert_eq!(ppc::li(r4, -1), 0x3880_ffff);
    assert_eq!(ppc::ori(r4, Register::R3, 1), 0x6064_0001);
    assert_eq!(ppc::lis_addi(r4, Address(0x8001_8000)), [0x3c80_8002, 0x3884_8000]);
    assert_eq!(ppc::call(START, Address(0x8000_30fc)).unwrap(), 0x4bff_fffd);
    assert_eq!(ppc::branch_target(START, 0x4182_fff8), Some(Address(0x8000_30f8)));
    assert_eq!(ppc::branch_target(START, 0x4800_0102), Some(Address(0x100)));
    assert_eq!(ppc::branch_target(START, ppc::BLR), None);
}

#[test]
fn a_branch_reaches_32_mib_each_way() {
    for distance in [-0x200_0000, -4, 0, 0x1ff_fffc] {
        let to = START.wrapping_add(distance);
        assert_eq!(ppc::branch_target(START, ppc::branch(START, to).unwrap()), Some(to));
    }
    assert!([-0x200_0004, 2, 0x200_0000].iter().all(|&far| ppc::branch(START, START.wrapping_add(far)).is_err()));
}
