//! A file's text, and places in it.

use std::fmt;
use std::fs::File;
use std::io::Read;
use std::ops::Range;
use std::path::Path;
use std::sync::Arc;

use miette::NamedSource;

use super::{Node, decode, parse};
use crate::problem::{Problem, printable};

/// The decoded text of one file. Cloning is cheap.
#[derive(Clone)]
pub struct Source(Arc<Inner>);

struct Inner {
    named: NamedSource<String>,
    first_legacy_line: Option<usize>,
}

impl Source {
    /// The largest file that is read, in bytes.
    pub const MAX_SIZE: usize = 8 << 20;

    /// Reads and decodes a file.
    pub fn read(path: impl AsRef<Path>) -> Result<Self, Problem> {
        let path = path.as_ref();
        let mut bytes = Vec::new();
        File::open(path)
            .and_then(|file| file.take(Self::MAX_SIZE as u64 + 1).read_to_end(&mut bytes))
            .map_err(|error| Problem::error(format!("cannot read {}: {error}", path.display())))?;
        Self::decode(&path.display().to_string(), &bytes)
    }

    /// Decodes UTF-8, UTF-16, UTF-32 or Windows-1252, with or without byte-order marks and with any line ends.
    pub fn decode(name: &str, bytes: &[u8]) -> Result<Self, Problem> {
        if bytes.len() > Self::MAX_SIZE {
            return Err(Problem::error(format!("{name} is too large: the limit is {} MiB", Self::MAX_SIZE >> 20)));
        }
        let foreign = match bytes {
            [b'P', b'K', 3, 4, ..] => Some("a zip archive or an office document"),
            [b'{', b'\\', b'r', b't', b'f', ..] => Some("rich text (RTF)"),
            [b'%', b'P', b'D', b'F', ..] => Some("a PDF"),
            _ => None,
        };
        if let Some(kind) = foreign {
            return Err(Problem::error(format!("{name} is {kind}, not plain text"))
                .with_help("use a YAML file saved as plain text, or move this file elsewhere"));
        }
        let (text, first_legacy_line) = decode::decode(bytes);
        Ok(Self::from_parts(name, &text, first_legacy_line))
    }

    /// Text that is already in memory. `name` stands for it in messages.
    pub fn new(name: &str, text: &str) -> Self {
        Self::from_parts(name, text, None)
    }

    fn from_parts(name: &str, text: &str, first_legacy_line: Option<usize>) -> Self {
        Self(Arc::new(Inner { named: NamedSource::new(printable(name), decode::tidy(text)), first_legacy_line }))
    }

    /// What the file is called in messages.
    pub fn name(&self) -> &str {
        self.0.named.name()
    }

    /// The text, with `\n` line ends and no byte-order mark.
    pub fn text(&self) -> &str {
        self.0.named.inner()
    }

    /// Every document of the file. An empty one is null.
    pub fn documents(&self) -> Result<Vec<Node>, Problem> {
        let (documents, problems) = self.salvage();
        problems.into_iter().next().map_or(Ok(documents), Err)
    }

    /// The file's only document, or null if it has none.
    pub fn document(&self) -> Result<Node, Problem> {
        let mut documents = self.documents()?.into_iter().filter(|document| !document.is_null());
        match (documents.next(), documents.next()) {
            (_, Some(second)) => Err(second.error("a second document starts here").with_help("remove the `---` line")),
            (Some(only), None) => Ok(only),
            (None, None) => Ok(Node::null().at(self.span(0..0))),
        }
    }

    /// The documents that can be read, and what is wrong with the file.
    pub(crate) fn salvage(&self) -> (Vec<Node>, Vec<Problem>) {
        parse::documents(self)
    }

    /// A warning if the encoding had to be guessed.
    pub fn encoding_warning(&self) -> Option<Problem> {
        let line = self.0.first_legacy_line?;
        let start = self.text().split_inclusive('\n').take(line - 1).map(str::len).sum();
        let warning = Problem::warning("this line is not UTF-8, so it was read as Windows-1252");
        Some(warning.at(&self.span(start..self.text().len())).with_help("if it looks wrong, save the file as UTF-8"))
    }

    /// The place of a range of bytes of [`text`](Self::text).
    pub fn span(&self, range: Range<usize>) -> Span {
        let start = self.text().floor_char_boundary(range.start);
        let end = self.text().floor_char_boundary(range.end).max(start);
        Span { source: Some(self.clone()), range: start..end }
    }

    pub(crate) fn code(&self) -> &dyn miette::SourceCode {
        &self.0.named
    }
}

impl fmt::Debug for Source {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Source").field(&self.name()).finish()
    }
}

/// Where something was written. The default is nowhere, for values made by a program. Displays as `file:line`.
#[derive(Clone, Debug, Default)]
pub struct Span {
    source: Option<Source>,
    /// Always on character boundaries of the source.
    range: Range<usize>,
}

impl Span {
    /// The file.
    pub fn source(&self) -> Option<&Source> {
        self.source.as_ref()
    }

    /// The bytes of the file's text.
    pub fn range(&self) -> Range<usize> {
        self.range.clone()
    }

    /// The text as it was written, with its quotes.
    pub fn text(&self) -> &str {
        self.source().map_or("", |source| &source.text()[self.range()])
    }

    /// The line, from 1.
    pub fn line(&self) -> usize {
        self.source().map_or(0, |source| source.text()[..self.range.start].matches('\n').count()) + 1
    }

    /// Tells places apart while their sources live.
    pub(crate) fn id(&self) -> (usize, usize) {
        (self.source().map_or(0, |source| Arc::as_ptr(&source.0).addr()), self.range.start)
    }
}

impl fmt::Display for Span {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.source().map_or(Ok(()), |source| write!(f, "{}:{}", source.name(), self.line()))
    }
}
