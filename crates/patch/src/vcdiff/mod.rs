//! VCDIFF (RFC 3284), with what xdelta3 adds: an application header, an Adler-32 for each window, and LZMA.

mod codes;
mod decode;
mod encode;
mod layout;
mod lzma;

pub use decode::apply;
pub use encode::create;
use layout::{Claims, Header};

use crate::error::damaged;
use crate::reader::{Reader, cut_short, too_large};
use crate::{Fingerprint, Format, Info, Result};

pub const MAGIC: &[u8] = b"\xd6\xc3\xc4";

pub fn info(patch: &[u8]) -> Result<Info> {
    let mut header = Header::read(patch)?;
    let (mut windows, mut checked, mut size) = (0_u64, 0, 0_u64);
    while let Some(window) = header.next_window()? {
        windows += 1;
        checked += u64::from(window.adler.is_some());
        size = size.saturating_add(window.length as u64);
    }
    if windows == 0 {
        return Err(cut_short("its first window"));
    }
    let mut info = Info::new(Format::Vcdiff);
    (info.result_size, info.checks_result) = (Some(size), checked == windows);
    info.detail("Windows", format_args!("{windows}, {checked} with an Adler-32"));
    info.detail("Compression", header.compressor.map_or("none", layout::compressor_name));

    let application = String::from_utf8_lossy(header.application);
    if let Some(claims) = Claims::parse(&application) {
        if claims.result_size != size {
            return Err(damaged(format!("its windows hold {size} of the result's {} bytes", claims.result_size)));
        }
        info.bases.push(Fingerprint::Crc32 { size: claims.base_size, crc: claims.base_crc });
    } else if let [result, result_packer, rest @ ..] = &application.split('/').collect::<Vec<_>>()[..]
        && let [] | [_, _] = rest
    {
        // xdelta3 unpacks a compressed input before it compares, and notes the program's letter after the name.
        let name = |name: &str, packer: &str| format!("{name}{}", if packer.is_empty() { "" } else { ", unpacked" });
        if let [base, base_packer] = rest {
            info.detail("Base name", name(base, base_packer));
        }
        info.detail("Result name", name(result, result_packer));
    } else {
        info.detail("Header", application);
    }
    Ok(info)
}

/// Seven bits a byte, highest first. Every byte but the last has its top bit set.
#[inline]
fn read_number(reader: &mut Reader, field: &str) -> Result<u64> {
    let mut number = 0_u64;
    loop {
        let byte = reader.byte(field)?;
        number = number.checked_mul(0x80).ok_or_else(|| too_large(field))? | u64::from(byte & 0x7f);
        if byte < 0x80 {
            return Ok(number);
        }
    }
}

fn write_number(bytes: &mut Vec<u8>, number: u64) {
    let groups = number.max(1).ilog2() / 7;
    bytes.extend((1..=groups).rev().map(|group| (number >> (7 * group)) as u8 | 0x80));
    bytes.push(number as u8 & 0x7f);
}
