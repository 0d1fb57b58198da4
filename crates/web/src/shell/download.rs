//! Files that the browser saves instead of showing.

use axum::body::Body;
use axum::http::header;
use axum::response::{IntoResponse, Response};
use percent_encoding::{NON_ALPHANUMERIC, utf8_percent_encode};

/// Offers `body` as a file. The name may be anyone's text.
pub(crate) fn download(name: &str, media_type: &'static str, body: impl Into<Body>) -> Response {
    ([(header::CONTENT_TYPE, media_type)], [(header::CONTENT_DISPOSITION, disposition(name))], body.into())
        .into_response()
}

fn disposition(name: &str) -> String {
    let name = name.replace(|c: char| c.is_control() || r#"/\:*?"<>|"#.contains(c), "_");
    let plain = name.replace(|c: char| !c.is_ascii() || c == '%' || c == ';', "_");
    if plain == name {
        return format!("attachment; filename=\"{plain}\"");
    }
    format!("attachment; filename=\"{plain}\"; filename*=UTF-8''{}", utf8_percent_encode(&name, NON_ALPHANUMERIC))
}

#[cfg(test)]
mod tests {
    use super::disposition;

    #[test]
    fn a_name_cannot_leave_its_header_or_its_folder() {
        assert_eq!(disposition("../a\"\r\nX: y"), "attachment; filename=\".._a___X_ y\"");
        assert_eq!(disposition("é;"), "attachment; filename=\"__\"; filename*=UTF-8''%C3%A9%3B");
    }
}
