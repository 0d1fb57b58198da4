//! Just enough of Python's syntax to see its structure: tokens, statements and blocks, without comments or layout.

use tombolo_options::Problem;
use tombolo_options::yaml::Source;

/// Python's own limit on indentation.
const MAX_DEPTH: usize = 100;
const BLOCK_WORDS: [&str; 12] =
    ["def", "class", "if", "elif", "else", "for", "while", "try", "except", "finally", "with", "async"];

pub(super) struct Module<'a> {
    /// From the game's top folder.
    pub path: &'a str,
    pub source: &'a Source,
    pub statements: Vec<Statement<'a>>,
}

pub(super) struct Statement<'a> {
    /// Where it starts in the source.
    pub start: usize,
    /// Never empty. The head of a block comes without its colon.
    pub tokens: Vec<&'a str>,
    pub body: Vec<Statement<'a>>,
}

impl<'a> Module<'a> {
    pub fn parse(path: &'a str, source: &'a Source) -> Result<Self, Problem> {
        // Each statement that may yet get a body, with its indentation, from the outermost in.
        let (mut statements, mut open) = (Vec::new(), Vec::<(usize, Statement)>::new());
        let mut close = |open: &mut Vec<(usize, Statement<'a>)>, indentation: usize| {
            while let Some((_, done)) = open.pop_if(|(known, _)| *known >= indentation) {
                open.last_mut().map_or(&mut statements, |(_, parent)| &mut parent.body).push(done);
            }
        };
        for (indentation, statement) in split(source.text()) {
            close(&mut open, indentation);
            if open.len() == MAX_DEPTH {
                return Err(
                    Problem::error("this is nested too deeply").at(&source.span(statement.start..statement.start))
                );
            }
            open.push((indentation, statement));
        }
        close(&mut open, 0);
        Ok(Self { path, source, statements })
    }

    /// Whether the word occurs as a token. One that starts with `"` stands for a string with that content.
    pub fn mentions(&self, word: &str) -> bool {
        self.count(word) > 0
    }

    pub fn count(&self, word: &str) -> usize {
        let content = word.strip_prefix('"');
        let is_word =
            |token: &&&str| content.map_or(**token == word, |content| is_string(token) && unquoted(token) == content);
        self.walk().map(|statement| statement.tokens.iter().filter(is_word).count()).sum()
    }

    /// Each `from .x import y`, with the files that it may load.
    pub fn relative_imports(&self) -> impl Iterator<Item = (&Statement<'a>, Vec<String>)> {
        self.walk().filter_map(|statement| {
            let ["from", rest @ ..] = &statement.tokens[..] else { return None };
            let (from, names) = rest.split_at(rest.iter().position(|token| *token == "import")?);
            let dots = Some(from.iter().take_while(|token| **token == ".").count()).filter(|dots| *dots > 0)?;
            let mut parts: Vec<_> = self.path.split('/').collect();
            parts.truncate(parts.len().saturating_sub(dots));
            parts.extend(from.iter().filter(|token| **token != "."));
            let mut paths = Vec::new();
            let modules = (1..=parts.len()).map(|length| parts[..length].join("/"));
            let inner =
                names[1..].iter().filter(|name| is_name(name)).map(|name| [&parts[..], &[name]].concat().join("/"));
            modules.chain(inner).for_each(|stem| paths.extend([format!("{stem}.py"), format!("{stem}/__init__.py")]));
            Some((statement, paths))
        })
    }

    /// Every statement at any depth.
    fn walk(&self) -> impl Iterator<Item = &Statement<'a>> {
        let mut waiting: Vec<_> = self.statements.iter().rev().collect();
        std::iter::from_fn(move || waiting.pop().inspect(|statement| waiting.extend(statement.body.iter().rev())))
    }
}

impl<'a> Statement<'a> {
    /// The name of the function or class that it defines.
    pub fn defined(&self) -> Option<&'a str> {
        if let ["def" | "class", name, ..] = self.tokens[..] { Some(name) } else { None }
    }

    /// The names that it defines, imports or assigns.
    pub fn bound_names(&self) -> Vec<&'a str> {
        match &self.tokens[..] {
            ["def" | "class", name, ..] | [name, "=" | ":", ..] => vec![name],
            ["from", rest @ ..] => rest.iter().copied().skip_while(|token| *token != "import").skip(1).collect(),
            _ => self.body.iter().flat_map(Self::bound_names).collect(),
        }
    }

    pub fn is_import(&self) -> bool {
        matches!(self.tokens[..], ["import" | "from", ..])
    }

    /// Whether it is a docstring or another statement that Python skips.
    pub fn is_blank(&self) -> bool {
        let is_plain_string = |token: &&str| token.trim_start_matches(['r', 'R']).starts_with(['"', '\'']);
        matches!(self.tokens[..], ["pass"] | [".", ".", "."]) || self.tokens.iter().all(is_plain_string)
    }
}

pub(super) fn is_name(token: &str) -> bool {
    token.bytes().all(is_word_byte) && !token.starts_with(|c: char| c.is_ascii_digit())
}

pub(super) fn is_string(token: &str) -> bool {
    token.ends_with(['"', '\''])
}

/// A string's content, whichever quotes it has. Any other token stays as it is.
pub(super) fn unquoted(token: &str) -> &str {
    token.trim_matches(['"', '\''])
}

fn is_word_byte(byte: u8) -> bool {
    byte.is_ascii_alphanumeric() || byte == b'_' || !byte.is_ascii()
}

/// Every statement with its indentation. One that follows a colon on the same line counts as indented.
fn split(text: &str) -> Vec<(usize, Statement<'_>)> {
    let bytes = text.as_bytes();
    let (mut statements, mut tokens) = (Vec::new(), Vec::new());
    let (mut at, mut start, mut brackets) = (0, 0, 0_usize);
    let (mut indentation, mut is_line_start) = (0, true);
    while at <= bytes.len() {
        let (byte, from) = (bytes.get(at).copied().unwrap_or(b'\n'), at);
        at += 1;
        let opens_block = byte == b':'
            && bytes.get(at) != Some(&b'=')
            && tokens.first().is_some_and(|word| BLOCK_WORDS.contains(word));
        match byte {
            b' ' if is_line_start => indentation += 1,
            b'\t' if is_line_start => indentation = indentation / 8 * 8 + 8,
            b'#' => at = text[at..].find('\n').map_or(text.len(), |length| at + length),
            b'\\' if bytes.get(at) == Some(&b'\n') => at += 1,
            _ if from == bytes.len() || brackets == 0 && (opens_block || matches!(byte, b'\n' | b';')) => {
                if !tokens.is_empty() {
                    statements.push((
                        indentation,
                        Statement { start, tokens: std::mem::take(&mut tokens), body: Vec::new() },
                    ));
                }
                (indentation, is_line_start) =
                    if byte == b'\n' { (0, true) } else { (indentation + usize::from(opens_block), false) };
            }
            _ if byte.is_ascii_whitespace() => {}
            _ => {
                at = from + token_length(&bytes[from..]);
                brackets = (brackets + usize::from(b"([{".contains(&byte)))
                    .saturating_sub(usize::from(b")]}".contains(&byte)));
                start = if tokens.is_empty() { from } else { start };
                tokens.push(&text[from..at]);
                is_line_start = false;
            }
        }
    }
    statements
}

/// Tokens end only at ASCII characters or at the end of the text, so never inside a character.
fn token_length(bytes: &[u8]) -> usize {
    let word = bytes.iter().take_while(|byte| is_word_byte(**byte)).count();
    let is_prefix = word <= 2 && bytes[..word].iter().all(|letter| b"rbfu".contains(&letter.to_ascii_lowercase()));
    match bytes[word..] {
        [b'"' | b'\'', ..] if is_prefix => word + string_length(&bytes[word..]),
        _ if word > 0 => word,
        [sign, b'=', ..] if b"=!<>+-*/%&|^:@".contains(&sign) => 2,
        _ => 1,
    }
}

fn string_length(bytes: &[u8]) -> usize {
    let quote = if bytes.starts_with(b"\"\"\"") || bytes.starts_with(b"'''") { &bytes[..3] } else { &bytes[..1] };
    let mut at = quote.len();
    while let Some(rest @ [first, ..]) = bytes.get(at..) {
        match first {
            b'"' | b'\'' if rest.starts_with(quote) => return at + quote.len(),
            b'\n' if quote.len() == 1 => return at,
            b'\\' => at += 2,
            _ => at += 1,
        }
    }
    bytes.len()
}
