//! The secret in a browser's cookie, which owns what that browser makes.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use axum::extract::FromRequestParts;
use axum::http::request::Parts;
use axum::http::{HeaderMap, HeaderValue, header};
use base64::Engine;
use base64::engine::general_purpose::URL_SAFE_NO_PAD;

use super::Problem;

const COOKIE: &str = "tombolo_session";
/// The longest that browsers allow, in seconds. Each use starts it anew.
const LIFETIME: u32 = 400 * 24 * 60 * 60;

/// A visitor's session. Extracting one starts it, if the browser has none.
#[derive(Clone)]
pub(crate) struct Session {
    secret: [u8; 16],
    jar: Jar,
}

impl Session {
    pub(crate) fn secret(&self) -> [u8; 16] {
        self.secret
    }

    /// The secret as text, for the link that carries the session to another browser.
    pub(crate) fn token(&self) -> String {
        URL_SAFE_NO_PAD.encode(self.secret)
    }

    /// Gives the browser the session of `token` in place of this one. `None` if that is no token.
    pub(crate) fn switch_to(self, token: &str) -> Option<Session> {
        Some(self.jar.keep(decode(token)?))
    }
}

impl<S: Sync> FromRequestParts<S> for Session {
    type Rejection = Problem;

    async fn from_request_parts(parts: &mut Parts, _: &S) -> Result<Session, Problem> {
        let jar = parts.extensions.get::<Jar>().ok_or_else(|| Problem::internal("a route is outside the shell"))?;
        let known = *jar.outgoing();
        Ok(jar.keep(known.or(jar.incoming).unwrap_or_else(rand::random)))
    }
}

/// The cookie of one request, and of its response.
#[derive(Clone)]
pub(super) struct Jar {
    incoming: Option<[u8; 16]>,
    outgoing: Arc<Mutex<Option<[u8; 16]>>>,
}

impl Jar {
    pub(super) fn read(headers: &HeaderMap) -> Jar {
        let lines = headers.get_all(header::COOKIE).into_iter().map(|line| String::from_utf8_lossy(line.as_bytes()));
        let ours = |cookie: &str| decode(cookie.trim().strip_prefix(COOKIE)?.strip_prefix('=')?);
        Jar { incoming: lines.filter_map(|line| line.split(';').find_map(ours)).next(), outgoing: Arc::default() }
    }

    pub(super) fn write(&self, headers: &mut HeaderMap, secure: bool) {
        let Some(secret) = *self.outgoing() else { return };
        let (token, secure) = (URL_SAFE_NO_PAD.encode(secret), if secure { "; Secure" } else { "" });
        let cookie = format!("{COOKIE}={token}; Path=/; Max-Age={LIFETIME}; HttpOnly; SameSite=Lax{secure}");
        headers.extend(HeaderValue::try_from(cookie).map(|cookie| (header::SET_COOKIE, cookie)));
    }

    fn keep(&self, secret: [u8; 16]) -> Session {
        *self.outgoing() = Some(secret);
        Session { secret, jar: self.clone() }
    }

    fn outgoing(&self) -> MutexGuard<'_, Option<[u8; 16]>> {
        self.outgoing.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

fn decode(token: &str) -> Option<[u8; 16]> {
    URL_SAFE_NO_PAD.decode(token).ok()?.try_into().ok()
}
