//! The opening handshake, with permessage-deflate (RFC 7692).

use hyper::header::{HeaderValue, SEC_WEBSOCKET_EXTENSIONS};
use hyper::{Request, Response};

/// What a client has agreed to.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Compression {
    None,
    /// The client can only inflate with a smaller window than shared frames need, so it gets plain ones.
    FromClient,
    Both,
}

/// The response that opens a WebSocket, or why the request asks for none.
pub(crate) fn accept<B>(request: &Request<B>) -> Result<(Response<String>, Compression), tungstenite::Error> {
    let mut response = tungstenite::handshake::server::create_response_with_body(request, String::new)?;
    let headers = request.headers().get_all(SEC_WEBSOCKET_EXTENSIONS);
    let offers = headers.iter().filter_map(|header| header.to_str().ok()).flat_map(|header| header.split(','));
    let Some(window) = offers.filter_map(window_asked_by).max_by_key(|bits| bits.unwrap_or(15)) else {
        return Ok((response, Compression::None));
    };
    let mut answer = "permessage-deflate; server_no_context_takeover; client_no_context_takeover".to_owned();
    answer.extend(window.map(|bits| format!("; server_max_window_bits={bits}")));
    response.headers_mut().insert(SEC_WEBSOCKET_EXTENSIONS, HeaderValue::try_from(answer)?);
    Ok((response, if window.unwrap_or(15) == 15 { Compression::Both } else { Compression::FromClient }))
}

/// `None` for an offer that we must decline; otherwise its limit on our window, if it has one.
fn window_asked_by(offer: &str) -> Option<Option<u8>> {
    let mut words = offer.split(';').map(str::trim);
    words.next().filter(|&name| name == "permessage-deflate")?;
    let mut window = None;
    for parameter in words {
        let (name, value) = parameter.split_once('=').unwrap_or((parameter, ""));
        match name.trim() {
            "server_max_window_bits" => {
                window = Some(value.trim().trim_matches('"').parse().ok().filter(|bits| (8..=15).contains(bits))?);
            }
            "client_max_window_bits" | "client_no_context_takeover" | "server_no_context_takeover" => {}
            _ => return None,
        }
    }
    Some(window)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn offers_are_taken_or_declined_by_their_parameters() {
        assert_eq!(window_asked_by("permessage-deflate; client_max_window_bits"), Some(None));
        assert_eq!(window_asked_by(" permessage-deflate;server_max_window_bits=\"11\""), Some(Some(11)));
        assert_eq!(window_asked_by("permessage-deflate; server_max_window_bits=7"), None);
        assert_eq!(window_asked_by("permessage-deflate; colour=blue"), None);
        assert_eq!(window_asked_by("x-webkit-deflate-frame"), None);
    }
}
