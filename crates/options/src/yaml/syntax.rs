//! Syntax errors in the words of someone who has never read the YAML specification.

use libyaml_safer::{Error, Mark};

use super::Source;
use crate::problem::Problem;

pub(super) fn explain(source: &Source, error: &Error) -> Problem {
    let text = source.text();
    // An error at the very end belongs to the last line that has anything on it.
    let offset = |mark: Mark| text.floor_char_boundary((mark.index as usize).min(text.trim_end().len()));
    let at = error.problem_mark().map_or(0, offset);
    let opened = error.context_mark().map_or(at, offset);
    let line_start = text[..at].rfind('\n').map_or(0, |end| end + 1);
    let line = text[line_start..].lines().next().unwrap_or_default();
    let context = error.context().unwrap_or_default();
    let mut slashes = text[..line_start + line.len()].match_indices("//").map(|(at, _)| at);
    let slash_comment = slashes.find(|&at| at == 0 || text[..at].trim_end_matches(' ').ends_with('\n'));
    let is_tabbed = text[at..].starts_with('\t') || line.trim_start_matches(' ').starts_with('\t');

    let (at, message, help) = match error.problem() {
        _ if is_tabbed => (at, "a tab cannot be used here", "indent with spaces, not tabs"),
        _ if line.starts_with("```") => (at, "this Markdown fence is not part of the file", "remove the ``` lines"),
        _ if let Some(at) = slash_comment => (at, "`//` does not start a comment here", "start comments with `#`"),
        problem if problem.contains("<document start>") => (
            at,
            "this line comes after the end of the document",
            "indent it like the first line, or write `---` before it to start another document",
        ),
        problem if context.contains("quoted scalar") && problem.contains("unexpected") => {
            (opened, "this quote is never closed", "end the text with the same kind of quote")
        }
        _ if context.contains("quoted scalar") => {
            (at, "a backslash in double quotes starts an escape", "use single quotes, or write `\\\\`")
        }
        _ if context.contains("flow sequence") => {
            (opened, "this `[` list is not closed properly", "put commas between the entries and `]` after the last")
        }
        _ if context.contains("flow mapping") => {
            (opened, "this `{` is not closed properly", "put commas between the entries and `}` after the last")
        }
        _ if context.contains("simple key") => {
            (opened, "this line is not `key: value`", "add a colon and a space after the key, or `#` before a comment")
        }
        problem if problem.starts_with("mapping values") => (
            at,
            "this colon is not expected",
            "put text that contains `: ` in quotes; or else indent this line like its neighbours, and see that the \
             line above has a space after its colon",
        ),
        problem if problem.contains("cannot start any token") || context.contains("directive") => {
            (at, "a value cannot start with this character", "put the text in quotes")
        }
        _ if context.contains("block") && text[line_start..at].trim().is_empty() => (
            at,
            "this line does not fit the lines above it",
            "entries of one section need the same indentation, and either all start with `- ` or none does",
        ),
        _ if context.contains("block mapping") || context.contains("block collection") => {
            (at, "there is more text after the value has ended", "put the whole value in quotes")
        }
        problem => (at, problem, "this is not valid YAML; text with punctuation may need quotes"),
    };
    Problem::error(message).at(&source.span(at..text.ceil_char_boundary(at + 1))).with_help(help)
}
