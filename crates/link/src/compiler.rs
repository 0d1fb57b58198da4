//! Running GCC for the console's processor.

use std::ffi::OsStr;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use tempfile::TempDir;

use crate::elf::Object;
use crate::error::{Error, Result};
use crate::sdk;

/// These make a compiler for Linux produce what devkitPPC does, and keep both off the game's small data areas.
const TARGET_FLAGS: &[&str] = &[
    "-mcpu=750",
    "-meabi",
    "-mhard-float",
    "-msvr4-struct-return",
    "-msdata=none",
    "-G0",
    "-ffreestanding",
    "-fno-pic",
    "-fno-pie",
    "-fno-stack-protector",
    "-fno-asynchronous-unwind-tables",
    "-ffunction-sections",
    "-fdata-sections",
];

/// GCC for the PowerPC, with a scratch folder that holds Tombolo's C library.
#[derive(Debug)]
pub struct Compiler {
    program: PathBuf,
    scratch: TempDir,
    messages: String,
}

impl Compiler {
    /// Uses `program`, or else devkitPPC's compiler, or else the one that Linux distributions have.
    /// A missing compiler is reported when there is something to compile.
    pub fn new(program: Option<&Path>) -> Result<Self> {
        let scratch = tempfile::tempdir().map_err(Error::io(&std::env::temp_dir()))?;
        sdk::write(scratch.path(), sdk::LIBRARY)?;
        Ok(Self {
            program: program.map(Into::into).or_else(find).unwrap_or_default(),
            scratch,
            messages: String::new(),
        })
    }

    /// The warnings of the compiler so far.
    pub fn messages(&self) -> &str {
        &self.messages
    }

    pub(crate) fn is_missing(&self) -> bool {
        self.program.as_os_str().is_empty()
    }

    /// Runs the compiler on `arguments`, and returns the file that it makes. Messages speak of `subject`.
    pub(crate) fn run(&mut self, subject: &str, arguments: &[&OsStr]) -> Result<Vec<u8>> {
        let product = self.scratch.path().join("product.o");
        let mut command = Command::new(&self.program);
        command.args(TARGET_FLAGS).args(arguments).arg("-I").arg(self.scratch.path().join("include"));
        let output = self.output(command.arg("-o").arg(&product))?;
        let messages = String::from_utf8_lossy(&output.stderr);
        // Reading takes the file away, so that a run that writes nothing cannot pass off the one before.
        let bytes = std::fs::read(&product).and_then(|bytes| std::fs::remove_file(&product).map(|()| bytes));
        match bytes {
            Ok(bytes) if output.status.success() => {
                self.messages += &messages;
                Ok(bytes)
            }
            _ => Err(Error::Compile { file: subject.into(), messages: messages.trim_end().into() }),
        }
    }

    fn output(&self, command: &mut Command) -> Result<std::process::Output> {
        if self.is_missing() {
            return Err(Error::NoCompiler);
        }
        command.stdin(Stdio::null()).output().map_err(Error::io(&self.program))
    }

    pub(crate) fn compile(&mut self, source: &Path, flags: &[&OsStr]) -> Result<Object> {
        let name = source.display().to_string();
        let bytes = self.run(&name, &[flags, &["-c".as_ref(), operand(source).as_ref()]].concat())?;
        Object::parse(&name, &bytes)
    }

    /// Compiles Tombolo's C library.
    pub(crate) fn library(&mut self) -> Result<Vec<(String, Vec<u8>)>> {
        let sources = sdk::LIBRARY.iter().filter_map(|(path, _)| Some((path, path.strip_prefix("src/")?)));
        let compiled = sources.map(|(path, file)| {
            let (name, source) = (format!("tombolo/{file}"), self.scratch.path().join(path));
            let bytes = self.run(&name, &["-O2".as_ref(), "-c".as_ref(), source.as_ref()])?;
            Ok((name, bytes))
        });
        compiled.collect()
    }

    /// What code may need without asking for it: Tombolo's library, and GCC's helpers such as 64-bit division.
    pub(crate) fn runtime(&mut self) -> Result<Vec<Object>> {
        let library = self.library()?.into_iter().map(|(name, bytes)| Object::parse(&name, &bytes));
        let mut objects = library.collect::<Result<Vec<_>>>()?;
        let output = self.output(Command::new(&self.program).arg("-print-libgcc-file-name"))?;
        if let Ok(bytes) = std::fs::read(String::from_utf8_lossy(&output.stdout).trim()) {
            objects.extend(Object::parse_all("libgcc.a", &bytes)?);
        }
        Ok(objects)
    }

    /// Keeps a file for as long as the compiler lives.
    pub(crate) fn keep(&self, name: &str, bytes: &[u8]) -> Result<PathBuf> {
        let path = self.scratch.path().join(name);
        std::fs::write(&path, bytes).map_err(Error::io(&path))?;
        Ok(path)
    }
}

/// The path in a form that the compiler cannot take for a flag or a file of flags.
pub(crate) fn operand(path: &Path) -> PathBuf {
    if path.to_string_lossy().starts_with(['-', '@']) { Path::new(".").join(path) } else { path.into() }
}

fn find() -> Option<PathBuf> {
    let mut folders: Vec<PathBuf> = std::env::split_paths(&std::env::var_os("PATH").unwrap_or_default()).collect();
    folders.extend(std::env::var_os("DEVKITPPC").map(|home| Path::new(&home).join("bin")));
    // On Windows, devkitPro's installer sets DEVKITPPC to a path that only its own shell understands.
    folders.extend(cfg!(windows).then(|| r"C:\devkitPro\devkitPPC\bin".into()));
    ["powerpc-eabi-gcc", "powerpc-linux-gnu-gcc"].iter().find_map(|name| {
        let file = format!("{name}{}", std::env::consts::EXE_SUFFIX);
        folders.iter().map(|folder| folder.join(&file)).find(|path| path.is_file())
    })
}
