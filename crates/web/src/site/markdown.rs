//! A game's documents as HTML that holds nothing but text, structure and links.

use maud::{Markup, PreEscaped};
use pulldown_cmark::{Event, HeadingLevel, LinkType, Options, Parser, Tag, TagEnd};

/// Renders Markdown. `base` is the game's path, from which relative links start.
pub(super) fn render(markdown: &str, base: &str) -> Markup {
    let events: Vec<_> = Parser::new_ext(markdown, Options::ENABLE_TABLES | Options::ENABLE_STRIKETHROUGH).collect();
    // For each link or image that is open, whether it was kept.
    let mut open = Vec::new();
    let safe = events.iter().enumerate().filter_map(|(index, event)| match event.clone() {
        Event::Html(text) | Event::InlineHtml(text) => Some(Event::Text(text)),
        Event::Start(Tag::HtmlBlock) => Some(Event::Start(Tag::Paragraph)),
        Event::End(TagEnd::HtmlBlock) => Some(Event::End(TagEnd::Paragraph)),
        // Alignment would be written as a style attribute.
        Event::Start(Tag::Table(_)) => Some(Event::Start(Tag::Table(Vec::new()))),
        Event::Start(Tag::Heading { level, .. }) => {
            let id = Some(anchor(&heading_text(&events[index..])).into());
            Some(Event::Start(Tag::Heading { level: lower(level), id, classes: Vec::new(), attrs: Vec::new() }))
        }
        Event::End(TagEnd::Heading(level)) => Some(Event::End(TagEnd::Heading(lower(level)))),
        // An image becomes a link, so that no page loads anything from elsewhere.
        Event::Start(Tag::Link { link_type, dest_url, title, id } | Tag::Image { link_type, dest_url, title, id }) => {
            let target =
                if link_type == LinkType::Email { Some(dest_url.to_string()) } else { target(&dest_url, base) };
            let target = target.filter(|_| !open.contains(&true));
            open.push(target.is_some());
            Some(Event::Start(Tag::Link { link_type, dest_url: target?.into(), title, id }))
        }
        Event::End(TagEnd::Link | TagEnd::Image) => open.pop()?.then_some(Event::End(TagEnd::Link)),
        event => Some(event),
    });
    let mut html = String::new();
    pulldown_cmark::html::push_html(&mut html, safe);
    PreEscaped(html)
}

/// The page has a first-level heading of its own.
fn lower(level: HeadingLevel) -> HeadingLevel {
    HeadingLevel::try_from(level as usize + 1).unwrap_or(level)
}

fn heading_text(events: &[Event]) -> String {
    let inside = events.iter().take_while(|event| !matches!(event, Event::End(TagEnd::Heading(_))));
    inside
        .filter_map(|event| if let Event::Text(text) | Event::Code(text) = event { Some(&**text) } else { None })
        .collect()
}

/// The prefix keeps a document's ids apart from the page's.
fn anchor(text: &str) -> String {
    let kept = text.trim().to_lowercase().replace(' ', "-").replace(|c: char| !c.is_alphanumeric() && c != '-', "");
    format!("doc-{kept}")
}

/// Where a link leads on this site or the web, if anywhere. Archipelago's documents link to its web host's routes.
fn target(link: &str, base: &str) -> Option<String> {
    if ["https://", "http://", "mailto:"].iter().any(|scheme| link.to_lowercase().starts_with(scheme)) {
        return Some(link.into());
    }
    let (path, fragment) =
        link.split_once('#').map_or((link, String::new()), |(path, id)| (path, format!("#{}", anchor(id))));
    let path = match path.trim_start_matches("../") {
        "" if !fragment.is_empty() => String::new(),
        form @ ("player-options" | "weighted-options") => format!("{base}/{form}"),
        "/" | "/games" | "/check" | "/generate" | "/uploads" => path.into(),
        path if path.starts_with("/games/") || path.starts_with("/tutorial/") => path.into(),
        path => format!("{base}/docs/{}", super::parts::encoded(path.strip_suffix(".md")?.rsplit('/').next()?)),
    };
    Some(path + &fragment)
}

#[cfg(test)]
mod tests {
    use super::render;

    #[test]
    fn markup_scripts_and_images_stay_text() {
        let markdown = "<script>a()</script>\n\nx <img src=x onerror=a()> [b](javascript:a()) [c](JaVa\tScript:a()) \
                        <javascript:a()> [d](//elsewhere) ![e](https://example.org/e.png)\n\n|f|\n|:-:|\n|g|";
        let html = render(markdown, "/games/X").into_string();
        for live in ["<script", "<img", "href=\"j", "href=\"J", "href=\"//", "style="] {
            assert!(!html.contains(live), "{live} in {html}");
        }
        assert!(html.contains("&lt;script&gt;") && html.contains(r#"<a href="https://example.org/e.png">e</a>"#));
    }

    #[test]
    fn links_reach_the_forms_and_the_headings() {
        let html = render("# Where? Here\n[a](../player-options) [b](#where-here)", "/games/X").into_string();
        for wanted in
            [r#"<h2 id="doc-where-here">"#, r#"href="/games/X/player-options""#, r##"href="#doc-where-here""##]
        {
            assert!(html.contains(wanted), "{wanted} in {html}");
        }
    }
}
