//! A pull parser for the JSON that Python's `json` module accepts.

use std::borrow::Cow;

use num_bigint::BigInt;

use super::{Map, Value};

/// Text that is not JSON, or is beyond the parser's bounds.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{problem} at byte {offset}")]
pub struct JsonError {
    problem: &'static str,
    offset: usize,
}

type Result<T> = std::result::Result<T, JsonError>;

/// A position in a text. `offset` is always on a character boundary when the text is sliced, because only ASCII
/// bytes end a token.
pub(crate) struct Reader<'a> {
    text: &'a str,
    offset: usize,
    depth: usize,
    values: usize,
}

impl<'a> Reader<'a> {
    pub fn new(text: &'a str) -> Self {
        Self { text, offset: 0, depth: 0, values: 0 }
    }

    pub fn value(&mut self) -> Result<Value> {
        match self.peek() {
            Some(b'"') => Ok(Value::String(self.string()?.into_owned())),
            Some(b'[') => {
                let mut elements = Vec::new();
                self.list(|reader| reader.value().map(|element| elements.push(element)))?;
                Ok(Value::List(elements))
            }
            Some(b'{') => {
                let mut members = Map::new();
                self.object(|reader, key| reader.value().map(|value| drop(members.insert(key.into_owned(), value))))?;
                Ok(members.into())
            }
            _ => self.scalar(),
        }
    }

    /// Checks the next value without building it, and returns its text.
    pub fn skip(&mut self) -> Result<&'a str> {
        let first = self.peek();
        let start = self.offset;
        match first {
            Some(b'"') => drop(self.string()?),
            Some(b'[') => self.list(|reader| reader.skip().map(drop))?,
            Some(b'{') => self.object(|reader, _| reader.skip().map(drop))?,
            _ => drop(self.scalar()?),
        }
        self.values += 1;
        Ok(&self.text[start..self.offset])
    }

    /// How many values have been skipped, counting those inside lists and objects.
    pub fn skipped(&self) -> usize {
        self.values
    }

    /// Calls `element` with the reader before each element, which it must consume.
    pub fn list<E: From<JsonError>>(
        &mut self,
        element: impl FnMut(&mut Self) -> std::result::Result<(), E>,
    ) -> std::result::Result<(), E> {
        self.sequence(b'[', b']', element)
    }

    /// Calls `member` with each key and the reader before its value, which it must consume.
    pub fn object<E: From<JsonError>>(
        &mut self,
        mut member: impl FnMut(&mut Self, Cow<'a, str>) -> std::result::Result<(), E>,
    ) -> std::result::Result<(), E> {
        self.sequence(b'{', b'}', |reader| {
            let key = reader.string()?;
            reader.expect(b':', "expected a colon")?;
            member(reader, key)
        })
    }

    pub fn string(&mut self) -> Result<Cow<'a, str>> {
        self.expect(b'"', "expected a string")?;
        let mut text = Cow::Borrowed(self.take_while(is_plain));
        loop {
            match self.byte() {
                Some(b'"') => {
                    self.offset += 1;
                    return Ok(text);
                }
                Some(b'\\') => {
                    let text = text.to_mut();
                    text.push(self.escape()?);
                    text.push_str(self.take_while(is_plain));
                }
                Some(_) => return Err(self.error("a control character in a string")),
                None => return Err(self.error("a string without its closing quote")),
            }
        }
    }

    pub fn end(&mut self) -> Result<()> {
        if self.peek().is_some() { Err(self.error("more text after the value")) } else { Ok(()) }
    }

    /// The first byte of the next token.
    pub fn peek(&mut self) -> Option<u8> {
        while matches!(self.byte(), Some(b' ' | b'\t' | b'\n' | b'\r')) {
            self.offset += 1;
        }
        self.byte()
    }

    fn sequence<E: From<JsonError>>(
        &mut self,
        open: u8,
        close: u8,
        mut entry: impl FnMut(&mut Self) -> std::result::Result<(), E>,
    ) -> std::result::Result<(), E> {
        self.expect(open, if open == b'[' { "expected a list" } else { "expected an object" })?;
        self.depth += 1;
        if self.depth > Value::MAX_DEPTH {
            return Err(self.error("lists and objects nested more than 128 deep").into());
        }
        if self.peek() != Some(close) {
            entry(self)?;
            while self.peek() == Some(b',') {
                self.offset += 1;
                entry(self)?;
            }
        }
        self.depth -= 1;
        Ok(self.expect(close, "expected a comma or a closing bracket")?)
    }

    fn scalar(&mut self) -> Result<Value> {
        match self.byte() {
            Some(b'n') if self.eat("null") => Ok(Value::Null),
            Some(b't') if self.eat("true") => Ok(Value::Bool(true)),
            Some(b'f') if self.eat("false") => Ok(Value::Bool(false)),
            Some(b'N') if self.eat("NaN") => Ok(Value::Float(f64::NAN)),
            Some(b'I') if self.eat("Infinity") => Ok(Value::Float(f64::INFINITY)),
            Some(b'-') if self.eat("-Infinity") => Ok(Value::Float(f64::NEG_INFINITY)),
            Some(b'-' | b'0'..=b'9') => self.number(),
            _ => Err(self.error("expected a value")),
        }
    }

    fn number(&mut self) -> Result<Value> {
        let start = self.offset;
        self.eat("-");
        let digits = if self.eat("0") { 1 } else { self.digits()? };
        let integer_end = self.offset;
        if self.eat(".") {
            self.digits()?;
        }
        if self.eat("e") || self.eat("E") {
            let _ = self.eat("+") || self.eat("-");
            self.digits()?;
        }
        let text = &self.text[start..self.offset];
        let number = if self.offset > integer_end {
            text.parse().ok().map(Value::Float)
        } else if digits > Value::MAX_DIGITS {
            return Err(self.error("an integer of more than 4300 digits"));
        } else {
            text.parse().map(Value::Int).ok().or_else(|| text.parse::<BigInt>().ok().map(Value::BigInt))
        };
        number.ok_or_else(|| self.error("a malformed number"))
    }

    fn digits(&mut self) -> Result<usize> {
        match self.take_while(|byte| byte.is_ascii_digit()).len() {
            0 => Err(self.error("expected a digit")),
            count => Ok(count),
        }
    }

    fn escape(&mut self) -> Result<char> {
        self.offset += 1;
        let escaped = match self.byte() {
            Some(byte @ (b'"' | b'\\' | b'/')) => char::from(byte),
            Some(b'b') => '\u{8}',
            Some(b'f') => '\u{c}',
            Some(b'n') => '\n',
            Some(b'r') => '\r',
            Some(b't') => '\t',
            Some(b'u') => return self.unicode_escape(),
            _ => return Err(self.error("an unknown escape")),
        };
        self.offset += 1;
        Ok(escaped)
    }

    /// Half a surrogate pair, which UTF-8 cannot carry, becomes the replacement character.
    fn unicode_escape(&mut self) -> Result<char> {
        let mut code = self.hex_at(self.offset + 1).ok_or_else(|| self.error("expected four hex digits"))?;
        self.offset += 5;
        if (0xD800..0xDC00).contains(&code)
            && self.rest().starts_with(b"\\u")
            && let Some(low @ 0xDC00..0xE000) = self.hex_at(self.offset + 2)
        {
            self.offset += 6;
            code = 0x10000 + ((code - 0xD800) << 10) + (low - 0xDC00);
        }
        Ok(char::from_u32(code).unwrap_or(char::REPLACEMENT_CHARACTER))
    }

    fn hex_at(&self, offset: usize) -> Option<u32> {
        let digits = self.text.as_bytes().get(offset..offset + 4)?;
        digits.iter().try_fold(0, |code, &digit| Some(code * 16 + char::from(digit).to_digit(16)?))
    }

    fn take_while(&mut self, keep: impl Fn(u8) -> bool) -> &'a str {
        let start = self.offset;
        self.offset += self.rest().iter().take_while(|&&byte| keep(byte)).count();
        &self.text[start..self.offset]
    }

    fn eat(&mut self, word: &str) -> bool {
        let found = self.rest().starts_with(word.as_bytes());
        if found {
            self.offset += word.len();
        }
        found
    }

    fn expect(&mut self, byte: u8, problem: &'static str) -> Result<()> {
        if self.peek() != Some(byte) {
            return Err(self.error(problem));
        }
        self.offset += 1;
        Ok(())
    }

    fn byte(&self) -> Option<u8> {
        self.text.as_bytes().get(self.offset).copied()
    }

    fn rest(&self) -> &'a [u8] {
        &self.text.as_bytes()[self.offset..]
    }

    fn error(&self, problem: &'static str) -> JsonError {
        JsonError { problem, offset: self.offset }
    }
}

fn is_plain(byte: u8) -> bool {
    byte >= 0x20 && byte != b'"' && byte != b'\\'
}
