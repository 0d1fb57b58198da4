//! The secret in a browser's cookie, which owns what that browser makes.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use axum::extract::FromRequestParts;
use axum::http::request::Parts;
use axum::http::{HeaderMap, HeaderValue, header};
use tombolo_store::database::{OwnerId, SessionKey};

use super::Problem;

const COOKIE: &str = "tombolo_session";
/// The longest that browsers allow, in seconds. Each use starts it anew.
const LIFETIME: u32 = 400 * 24 * 60 * 60;

/// A visitor's session. Extracting one starts it, if the browser has none.
#[derive(Clone)]
pub(crate) struct Session {
    secret: SessionKey,
    jar: Jar,
}

impl Session {
    pub(crate) fn owner(&self) -> OwnerId {
        self.secret.owner()
    }

    /// The secret as text, for the link that carries the session to another browser.
    pub(crate) fn token(&self) -> String {
        self.secret.to_string()
    }

    /// Gives the browser the session of `token` in place of this one. `None` if that is no token.
    pub(crate) fn switch_to(self, token: &str) -> Option<Session> {
        Some(self.jar.keep(token.parse().ok()?))
    }
}

impl<S: Sync> FromRequestParts<S> for Session {
    type Rejection = Problem;

    async fn from_request_parts(parts: &mut Parts, _: &S) -> Result<Session, Problem> {
        let jar = parts.extensions.get::<Jar>().ok_or_else(|| Problem::internal("a route is outside the shell"))?;
        let known = *jar.outgoing();
        Ok(jar.keep(known.or(jar.incoming).unwrap_or_else(SessionKey::random)))
    }
}

/// The cookie of one request, and of its response.
#[derive(Clone)]
pub(super) struct Jar {
    incoming: Option<SessionKey>,
    outgoing: Arc<Mutex<Option<SessionKey>>>,
}

impl Jar {
    pub(super) fn read(headers: &HeaderMap) -> Jar {
        Jar { incoming: cookies(headers, COOKIE).find_map(|token| token.parse().ok()), outgoing: Arc::default() }
    }

    pub(super) fn write(&self, headers: &mut HeaderMap, secure: bool) {
        let Some(secret) = *self.outgoing() else { return };
        let cookie = key_cookie(COOKIE, secret, "/", secure);
        headers.extend(HeaderValue::try_from(cookie).map(|cookie| (header::SET_COOKIE, cookie)));
    }

    fn keep(&self, secret: SessionKey) -> Session {
        *self.outgoing() = Some(secret);
        Session { secret, jar: self.clone() }
    }

    fn outgoing(&self) -> MutexGuard<'_, Option<SessionKey>> {
        self.outgoing.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

/// The `Set-Cookie` value that has a browser keep a secret, out of the reach of scripts.
pub(crate) fn key_cookie(name: &str, key: SessionKey, path: &str, secure: bool) -> String {
    let secure = if secure { "; Secure" } else { "" };
    format!("{name}={key}; Path={path}; Max-Age={LIFETIME}; HttpOnly; SameSite=Lax{secure}")
}

/// The values of the cookies of this name.
pub(crate) fn cookies(headers: &HeaderMap, name: &str) -> impl Iterator<Item = String> {
    let cookies =
        headers.get_all(header::COOKIE).into_iter().flat_map(|line| line.as_bytes().split(|&byte| byte == b';'));
    cookies.filter_map(move |cookie| {
        Some(str::from_utf8(cookie).ok()?.trim().strip_prefix(name)?.strip_prefix('=')?.to_owned())
    })
}
