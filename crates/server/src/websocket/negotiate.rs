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
    // The first offer that lets us compress, or else the first of all: a client lists them by preference.
    let Some(window) = offers.filter_map(window_asked_by).min_by_key(|bits| bits.is_some_and(|bits| bits < 15)) else {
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
    let bits = |value: &str| (8..=15u8).find(|bits| bits.to_string() == value.trim().trim_matches('"'));
    let (mut window, mut named) = (None, Vec::new());
    for parameter in words {
        let (name, value) =
            parameter.split_once('=').map_or((parameter, None), |(name, value)| (name.trim(), Some(value)));
        if named.contains(&name) {
            return None;
        }
        named.push(name);
        match (name, value) {
            ("server_max_window_bits", Some(value)) => window = Some(bits(value)?),
            ("client_max_window_bits", Some(value)) => _ = bits(value)?,
            ("client_max_window_bits" | "client_no_context_takeover" | "server_no_context_takeover", None) => {}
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
        for invalid in [
            "client_max_window_bits=16",
            "server_max_window_bits=010",
            "server_no_context_takeover=1",
            "client_max_window_bits; client_max_window_bits",
        ] {
            assert_eq!(window_asked_by(&format!("permessage-deflate; {invalid}")), None, "{invalid}");
        }
        assert_eq!(window_asked_by("x-webkit-deflate-frame"), None);
    }
}
