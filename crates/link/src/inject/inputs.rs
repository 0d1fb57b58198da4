//! From the files and flags of a configuration to one program.

use std::ffi::OsStr;
use std::path::PathBuf;

use tombolo_gekko::Address;

use super::config::{Config, Word};
use crate::compiler::Compiler;
use crate::elf::Object;
use crate::error::Result;
use crate::program::Program;
use crate::symbols::Symbols;
use crate::text::hex;

pub(super) struct Inputs {
    pub program: Program,
    pub game_symbols: Symbols,
    /// Names to keep though nothing uses them.
    pub kept: Vec<Word>,
    pub keep_all: bool,
}

/// Flags of GNU ld that ask for what happens anyway, or that concern only its own output file.
const WITHOUT_EFFECT: &[&str] = &[
    "--gc-sections",
    "-s",
    "--strip-all",
    "-S",
    "--strip-debug",
    "-O0",
    "-O1",
    "-O2",
    "-nostdlib",
    "-static",
    "-Bstatic",
    "-EB",
    "--no-undefined",
    "--fatal-warnings",
    "--start-group",
    "--end-group",
    "-lgcc",
];

impl Inputs {
    pub fn gather(config: &Config, compiler: &mut Compiler) -> Result<Self> {
        let mut inputs =
            Self { program: Program::default(), game_symbols: Symbols::default(), kept: Vec::new(), keep_all: false };
        for file in &config.symbols {
            inputs.game_symbols.extend(Symbols::read(&config.locate(&file.text))?);
        }
        let mut libraries: Vec<_> = config.libraries.iter().map(|file| config.locate(&file.text)).collect();
        libraries.extend(inputs.follow_linker_flags(config)?);
        let members = libraries.iter().map(|path| Object::read_all(path)).collect::<Result<Vec<_>>>()?;

        let roots = config.hooks.iter().map(|hook| &hook.function).chain(&inputs.kept);
        let roots: Vec<&str> = roots.map(|word| word.text.as_str()).collect();
        let mut program = Program::new(compile(config, compiler)?)?;
        program.search(members.into_iter().flatten().collect(), &roots, |_| false)?;
        let in_game = |name: &str| inputs.game_symbols.contains(name);
        if program.lacks_any(in_game) && !compiler.is_missing() {
            program.search(compiler.runtime()?, &[], in_game)?;
        }
        program.refuse_constructors()?;
        Ok(Self { program, ..inputs })
    }

    /// Returns the libraries that the flags name.
    fn follow_linker_flags(&mut self, config: &Config) -> Result<Vec<PathBuf>> {
        let (mut folders, mut libraries) = (Vec::new(), Vec::new());
        let mut flags = config.linker_flags.iter();
        while let Some(Word { text, line }) = flags.next() {
            if text == "--no-gc-sections" || WITHOUT_EFFECT.contains(&text.as_str()) {
                self.keep_all |= text == "--no-gc-sections";
                continue;
            }
            let known = ["--defsym", "--undefined", "--just-symbols", "-u", "-R", "-L", "-l"];
            let Some((flag, attached)) = known.into_iter().find_map(|flag| Some((flag, text.strip_prefix(flag)?)))
            else {
                let problem = format!("the linker has no flag {text}; it has {}, --no-gc-sections", known.join(", "));
                return Err(config.mistake(*line, problem));
            };
            let value = match attached.trim_start_matches('=') {
                "" => &flags.next().ok_or_else(|| config.mistake(*line, format!("{flag} needs a value")))?.text,
                attached => attached,
            };
            match flag {
                "--defsym" => {
                    let parsed = value.split_once('=').and_then(|(name, address)| Some((name, hex(address)?)));
                    let (name, address) = parsed.ok_or_else(|| config.mistake(*line, "write --defsym NAME=ADDRESS"))?;
                    let mut defined = Symbols::default();
                    defined.insert(name, Address(address));
                    self.game_symbols.extend(defined);
                }
                "--just-symbols" | "-R" => self.game_symbols.extend(Symbols::read(&config.locate(value))?),
                "-L" => folders.push(config.locate(value)),
                "-l" => libraries.push((format!("lib{value}.a"), *line)),
                _ => self.kept.push(Word { text: value.into(), line: *line }),
            }
        }
        let found = libraries.into_iter().map(|(file, line)| {
            let path = folders.iter().map(|folder| folder.join(&file)).find(|path| path.is_file());
            path.ok_or_else(|| config.mistake(line, format!("no folder given with -L has {file}")))
        });
        found.collect()
    }
}

fn compile(config: &Config, compiler: &mut Compiler) -> Result<Vec<Object>> {
    let includes: Vec<_> = config.include_paths.iter().map(|folder| config.locate(&folder.text)).collect();
    // GCC's default until version 10, on which mods of that time rely: headers may declare variables without `extern`.
    let mut flags = vec![OsStr::new("-fcommon")];
    flags.extend(config.compiler_flags.iter().map(|flag| OsStr::new(&flag.text)));
    flags.extend(includes.iter().flat_map(|folder| ["-I".as_ref(), folder.as_os_str()]));
    let mut objects = Vec::new();
    for source in &config.sources {
        let path = config.locate(&source.text);
        match path.extension().and_then(OsStr::to_str) {
            _ if !path.is_file() => return Err(config.mistake(source.line, format!("there is no {}", path.display()))),
            Some("o" | "a") => objects.extend(Object::read_all(&path)?),
            _ => objects.push(compiler.compile(&path, &flags)?),
        }
    }
    Ok(objects)
}
