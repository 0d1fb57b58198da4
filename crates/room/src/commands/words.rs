//! Splitting a command's arguments.

/// The first word, and what follows the space after it.
pub(super) fn first_word(line: &str) -> (&str, &str) {
    let line = line.trim_start();
    line.split_once(char::is_whitespace).map_or((line, ""), |(word, rest)| (word, rest.trim_start()))
}

/// Splits at white space. Quotes join words only where they surround them, so `Chomp's` and `'Tis` stay as they are.
/// A backslash protects a quote, a space or another backslash.
pub(super) fn split(mut text: &str) -> Vec<String> {
    let mut words = Vec::new();
    loop {
        text = text.trim_start();
        let Some(first) = text.chars().next() else { return words };
        let quoted = matches!(first, '"' | '\'').then(|| take_word(&text[1..], Some(first))).flatten();
        let (word, rest) = quoted.or_else(|| take_word(text, None)).unwrap_or_default();
        words.push(word);
        text = rest;
    }
}

/// Reads up to white space, or up to a `quote` that ends a word; `None` if there is no such quote.
fn take_word(text: &str, quote: Option<char>) -> Option<(String, &str)> {
    let (mut word, mut letters) = (String::new(), text.chars());
    while let Some(letter) = letters.next() {
        let rest = letters.as_str();
        let ends = match quote {
            Some(quote) => letter == quote && rest.chars().next().is_none_or(char::is_whitespace),
            None => letter.is_whitespace(),
        };
        if ends {
            return Some((word, rest));
        }
        let escapes = letter == '\\' && rest.starts_with(['"', '\'', ' ', '\\']);
        word.extend(if escapes { letters.next() } else { Some(letter) });
    }
    quote.is_none().then_some((word, ""))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn quotes_join_words_only_where_they_surround_them() {
        assert_eq!(split(r#" "Dee Dee"  'Wing Cap' "" "#), ["Dee Dee", "Wing Cap", ""]);
        assert_eq!(split("Ada Chomp's Gate's Key"), ["Ada", "Chomp's", "Gate's", "Key"]);
        assert_eq!(split("'Chomp's Gate' 'Tis"), ["Chomp's Gate", "'Tis"]);
        assert_eq!(split(r#"Dee\ Dee Chomp\'s "a \" b" c\d"#), ["Dee Dee", "Chomp's", "a \" b", r"c\d"]);
    }
}
