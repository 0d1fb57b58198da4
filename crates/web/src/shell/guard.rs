//! What keeps other sites from acting in a visitor's name, and users' text from acting as code.

use axum::extract::Request;
use axum::http::{HeaderMap, HeaderName, HeaderValue, header};

use super::{Problem, Visitor};

const POLICY: &str = "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; connect-src 'self'; \
                      form-action 'self'; base-uri 'none'; frame-ancestors 'none'";

/// Refuses a change that a page of another origin asks for.
///
/// Browsers say where a request comes from, in headers that no page can set. A request with neither header comes from
/// a program, which holds no cookie but its own: so callers of the API need no token.
pub(super) fn same_origin(request: &Request, visitor: &Visitor) -> Result<(), Problem> {
    let text = |name| request.headers().get(name).map(|value| value.to_str().unwrap_or_default());
    let ours = match (text("sec-fetch-site"), text("origin")) {
        (Some(site), _) => matches!(site, "same-origin" | "none"),
        (None, Some(origin)) => {
            origin.split_once("://").is_some_and(|(_, host)| host.eq_ignore_ascii_case(&visitor.host))
        }
        (None, None) => true,
    };
    if ours || request.method().is_safe() {
        return Ok(());
    }
    Err(Problem::forbidden("This request came from another site, so nothing was changed."))
}

/// Adds each protective header that the handler has not set.
pub(super) fn protect(headers: &mut HeaderMap) {
    for (name, value) in [
        (header::CONTENT_SECURITY_POLICY, POLICY),
        (header::X_CONTENT_TYPE_OPTIONS, "nosniff"),
        // Addresses hold the ids that let one in.
        (header::REFERRER_POLICY, "same-origin"),
        (header::CACHE_CONTROL, "private, no-cache"),
        (HeaderName::from_static("cross-origin-opener-policy"), "same-origin"),
    ] {
        headers.entry(name).or_insert(HeaderValue::from_static(value));
    }
}
