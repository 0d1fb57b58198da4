//! Why a request failed: a page for people, and `{"text": …}` under `/api/`.

use std::fmt::Display;
use std::time::Duration;

use axum::Json;
use axum::body::{Body, to_bytes};
use axum::http::{StatusCode, header};
use axum::response::{IntoResponse, Response};
use maud::html;
use tombolo_store::database::DatabaseError;

use super::Page;

/// A failed request, with a sentence for the visitor.
#[derive(Clone, Debug)]
pub(crate) struct Problem {
    status: StatusCode,
    text: String,
    wait: Option<Duration>,
}

impl Problem {
    pub(crate) fn new(status: StatusCode, text: impl Into<String>) -> Problem {
        Problem { status, text: text.into(), wait: None }
    }

    pub(crate) fn bad_request(text: impl Into<String>) -> Problem {
        Problem::new(StatusCode::BAD_REQUEST, text)
    }

    pub(crate) fn forbidden(text: impl Into<String>) -> Problem {
        Problem::new(StatusCode::FORBIDDEN, text)
    }

    pub(crate) fn not_found(text: impl Into<String>) -> Problem {
        Problem::new(StatusCode::NOT_FOUND, text)
    }

    /// Logs the cause, which is not the visitor's to see.
    pub(crate) fn internal(cause: impl Display) -> Problem {
        tracing::error!("a request failed: {}", tombolo_protocol::printable(&cause.to_string()));
        Problem::new(StatusCode::INTERNAL_SERVER_ERROR, "The fault is on this side, and is in the server's log.")
    }

    pub(super) fn too_often(wait: Duration) -> Problem {
        let text = "Your address has sent too many requests. Wait a moment, then try again.";
        Problem { wait: Some(wait), ..Problem::new(StatusCode::TOO_MANY_REQUESTS, text) }
    }

    pub(crate) fn status(&self) -> StatusCode {
        self.status
    }

    pub(crate) fn text(&self) -> &str {
        &self.text
    }

    fn page(&self) -> Page {
        let title = match self.status {
            StatusCode::NOT_FOUND => "Nothing on this shore",
            StatusCode::FORBIDDEN => "Not yours to do",
            StatusCode::PAYLOAD_TOO_LARGE => "Too large",
            StatusCode::TOO_MANY_REQUESTS => "Too fast",
            StatusCode::SERVICE_UNAVAILABLE => "Not right now",
            status if status.is_server_error() => "Something broke",
            _ => "That did not work",
        };
        let body = html! {
            section.adrift {
                p.eyebrow { "Error " (self.status.as_u16()) }
                h1 { (title) }
                p.lead { (self.text) }
                p.row { button type="button" data-back { "Go back" } a.button href="/" { "Front page" } }
            }
        };
        Page::new(title, body)
    }
}

impl From<DatabaseError> for Problem {
    fn from(error: DatabaseError) -> Problem {
        let text = "The database did not answer. Try again in a moment.".into();
        Problem { status: StatusCode::SERVICE_UNAVAILABLE, text, ..Problem::internal(error) }
    }
}

impl IntoResponse for Problem {
    fn into_response(self) -> Response {
        let wait = self.wait.map(|wait| [(header::RETRY_AFTER, wait.as_secs() + 1)]);
        (self.status, wait, axum::Extension(self), ()).into_response()
    }
}

/// Gives a body to a [`Problem`], and to the bare refusals of the router and its extractors.
pub(super) async fn present(response: Response, path: &str) -> Response {
    let kind = response.headers().get(header::CONTENT_TYPE);
    let plain = kind.is_none_or(|kind| kind.as_bytes().starts_with(b"text/plain"));
    if response.status().as_u16() < 400 || !plain {
        return response;
    }
    let (mut parts, body) = response.into_parts();
    let problem = match parts.extensions.remove::<Problem>() {
        Some(problem) => problem,
        None => refusal(parts.status, body).await,
    };
    parts.headers.remove(header::CONTENT_TYPE);
    parts.headers.remove(header::CONTENT_LENGTH);
    if path.starts_with("/api/") {
        (parts, Json(serde_json::json!({ "text": problem.text }))).into_response()
    } else {
        (parts, problem.page()).into_response()
    }
}

async fn refusal(status: StatusCode, body: Body) -> Problem {
    let said = to_bytes(body, 4096).await.unwrap_or_default();
    match (status, String::from_utf8_lossy(&said)) {
        (StatusCode::PAYLOAD_TOO_LARGE, _) => Problem::new(status, "That is more than this server accepts at once."),
        (_, said) if said.starts_with("Invalid URL") => Problem::new(status, "This address is incomplete or mistyped."),
        (_, said) if said.is_empty() => Problem::new(status, status.canonical_reason().unwrap_or("Refused")),
        (_, said) => Problem::new(status, said),
    }
}
