//! The frame of every page.

use axum::body::Body;
use axum::http::header;
use axum::response::{IntoResponse, Response};
use maud::{DOCTYPE, Markup, html};

use super::asset_url;

/// What a page's header offers.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Layout {
    /// The whole site's navigation.
    Site,
    /// Only the name, where one room is all there is.
    Room,
}

const NAVIGATION: [(&str, &str); 5] = [
    ("/games", "Games"),
    ("/lobbies", "New lobby"),
    ("/check", "Check"),
    ("/uploads", "Upload"),
    ("/user-content", "Yours"),
];

/// A page's own part. A handler returns it, and the shell puts the frame around it.
#[derive(Clone)]
pub(crate) struct Page {
    title: String,
    body: Markup,
    styles: Vec<&'static str>,
    scripts: Vec<&'static str>,
    wide: bool,
}

impl Page {
    pub(crate) fn new(title: impl Into<String>, body: Markup) -> Page {
        Page { title: title.into(), body, styles: vec!["tombolo.css"], scripts: vec!["tombolo.js"], wide: false }
    }

    /// Adds a stylesheet, by its name among the assets.
    pub(crate) fn style(mut self, name: &'static str) -> Page {
        self.styles.push(name);
        self
    }

    /// Adds a JavaScript module, by its name among the assets.
    pub(crate) fn script(mut self, name: &'static str) -> Page {
        self.scripts.push(name);
        self
    }

    /// Makes room for large tables.
    pub(crate) fn wide(self) -> Page {
        Page { wide: true, ..self }
    }

    fn render(&self, layout: Layout, path: &str) -> Markup {
        html! {
            (DOCTYPE)
            html lang="en" {
                head {
                    meta charset="utf-8";
                    meta name="viewport" content="width=device-width, initial-scale=1";
                    meta name="color-scheme" content="light dark";
                    title { (self.title) " · Tombolo" }
                    link rel="icon" href=(asset_url("mark.svg"));
                    @for name in &self.styles { link rel="stylesheet" href=(asset_url(name)); }
                    @for name in &self.scripts { script type="module" src=(asset_url(name)) {} }
                }
                body.wide[self.wide] {
                    a.skip href="#content" { "Skip to the content" }
                    header.masthead {
                        a.brand href="/" { img src=(asset_url("mark.svg")) alt="" width="34" height="34"; "Tombolo" }
                        @if layout == Layout::Site {
                            nav aria-label="Site" {
                                @for (to, label) in NAVIGATION {
                                    a href=(to) aria-current=[path.starts_with(to).then_some("page")] { (label) }
                                }
                            }
                        }
                    }
                    main #content { (self.body) }
                    footer.shore {
                        p { "Tombolo " (env!("CARGO_PKG_VERSION")) " · works with Archipelago’s clients, files and games" }
                    }
                }
            }
        }
    }
}

impl IntoResponse for Page {
    fn into_response(self) -> Response {
        ([(header::CONTENT_TYPE, "text/html; charset=utf-8")], axum::Extension(self), ()).into_response()
    }
}

/// Renders the [`Page`] that a response carries, if it carries one.
pub(super) fn present(mut response: Response, layout: Layout, path: &str) -> Response {
    if let Some(page) = response.extensions_mut().remove::<Page>() {
        response.headers_mut().remove(header::CONTENT_LENGTH);
        *response.body_mut() = Body::from(page.render(layout, path).into_string());
    }
    response
}

/// A text to pass on, with a button that copies it.
pub(crate) fn copy_field(label: &str, text: &str) -> Markup {
    html! {
        div.copy {
            input type="text" readonly value=(text) aria-label=(label);
            button type="button" data-copy { "Copy" }
        }
    }
}
