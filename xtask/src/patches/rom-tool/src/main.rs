//! `rom-tool --create OLD NEW PATCH` and `rom-tool --apply OLD RESULT PATCH`, in the format of the patch's extension.

use std::error::Error;
use std::fs::{read, write};

use flips::{BpsDeltaBuilder, BpsPatch, IpsBuilder, IpsPatch, UpsPatch};

fn main() -> Result<(), Box<dyn Error>> {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    let [verb, old, new, patch] = &arguments[..] else { return Err("expected a verb and three files".into()) };
    let old = read(old)?;
    match (verb.as_str(), patch.rsplit('.').next()) {
        ("--create", Some("ips")) => write(patch, IpsBuilder::new().source(old).target(read(new)?).build()?)?,
        ("--create", Some("bps")) => write(patch, BpsDeltaBuilder::new().source(old).target(read(new)?).build()?)?,
        // Flips only reads UPS.
        ("--create", Some("ups")) => write(patch, ups::UpsPatch::create(&old, &read(new)?).get_patch_file_contents())?,
        ("--apply", Some("ips")) => write(new, IpsPatch::new(read(patch)?).apply(old)?)?,
        ("--apply", Some("bps")) => write(new, BpsPatch::new(read(patch)?).apply(old)?)?,
        ("--apply", Some("ups")) => write(new, UpsPatch::new(read(patch)?).apply(old)?)?,
        _ => return Err("expected --create or --apply, and an .ips, .ups or .bps file".into()),
    }
    Ok(())
}
