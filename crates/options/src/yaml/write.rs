//! A value as one line of YAML that reads back the same.

use std::fmt::{self, Display, Formatter, Write};

use super::{Node, Value, parse, scalar};

impl Display for Node {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        match self.value() {
            Value::Null => f.write_str("null"),
            Value::Bool(value) => write!(f, "{value}"),
            Value::Int(value) => write!(f, "{value}"),
            Value::Float(value) if value.is_nan() => f.write_str(".nan"),
            Value::Float(value) if value.is_infinite() => f.write_str(if *value > 0.0 { ".inf" } else { "-.inf" }),
            Value::Float(value) if value.fract() == 0.0 => write!(f, "{value:.1}"),
            Value::Float(value) => write!(f, "{value}"),
            Value::Text(text) => write_text(f, text),
            Value::List(items) => write!(f, "[{}]", join(items.iter().map(Node::to_string))),
            Value::Set(items) => write!(f, "!!set {{{}}}", join(items.iter().map(Node::to_string))),
            Value::Map(entries) => {
                write!(f, "{{{}}}", join(entries.iter().map(|(key, value)| format!("{key}: {value}"))))
            }
        }
    }
}

fn join(parts: impl Iterator<Item = String>) -> String {
    parts.collect::<Vec<_>>().join(", ")
}

fn write_text(f: &mut Formatter<'_>, text: &str) -> fmt::Result {
    // A leading digit is quoted because other readers know dates.
    let is_plain = text.starts_with(char::is_alphabetic)
        && !text.ends_with(' ')
        && text.chars().all(|c| c.is_alphanumeric() || " _-./()'+".contains(c))
        && matches!(scalar::resolve(text), Value::Text(_));
    let is_invisible = |c: char| c.is_control() || parse::is_forbidden(c) || "\u{2028}\u{2029}\u{FEFF}".contains(c);
    if is_plain {
        return f.write_str(text);
    }
    if !text.contains(is_invisible) {
        return write!(f, "'{}'", text.replace('\'', "''"));
    }
    f.write_char('"')?;
    for c in text.chars() {
        match c {
            '\n' => f.write_str("\\n")?,
            '"' | '\\' => write!(f, "\\{c}")?,
            _ if is_invisible(c) => write!(f, "\\u{:04X}", u32::from(c))?,
            _ => f.write_char(c)?,
        }
    }
    f.write_char('"')
}
