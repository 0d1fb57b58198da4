//! The C library's own tests, with this machine's compiler and its sanitizers.

use anyhow::Result;

use super::{Bench, output, source};
use crate::programs::in_project;

const FLAGS: &str = "-std=c99 -pedantic -O1 -g -Wall -Wextra -Werror -Wconversion -Wshadow";

pub fn check(bench: &Bench) -> Result<()> {
    let sdk = in_project("crates/link/sdk");
    let mut compile = bench.command("cc", FLAGS);
    compile.args(["-fsanitize=address,undefined", "-fno-sanitize-recover=all", "-o", "library_test"]);
    compile.arg("-I").arg(sdk.join("include")).arg("-I").arg(sdk.join("src"));
    output(compile.arg(source("library_test.c")).args([sdk.join("src/heap.c"), sdk.join("src/player.c")]))?;
    print!("{}", output(&mut bench.command(bench.folder.join("library_test"), ""))?);

    let mut compile = bench.command("powerpc-linux-gnu-gcc", FLAGS);
    compile.args(["-ffreestanding", "-c", "-I"]).arg(sdk.join("include"));
    output(compile.args(["heap.c", "memory.c", "player.c"].map(|file| sdk.join("src").join(file))))?;
    Ok(())
}
