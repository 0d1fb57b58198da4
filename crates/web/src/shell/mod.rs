//! What surrounds every handler: the layout, assets, error pages, sessions and the guards.

mod assets;
mod download;
mod guard;
mod page;
mod problem;
mod rate;
mod session;
mod visitor;

use std::sync::Arc;

use axum::Router;
use axum::extract::{DefaultBodyLimit, Request, State};
use axum::middleware::{self, Next};
use axum::response::{IntoResponse, Response};
use axum::routing::get;

pub(crate) use assets::{Asset, asset, asset_url};
pub(crate) use download::download;
pub(crate) use page::{Layout, Page, copy_field};
pub(crate) use problem::Problem;
pub(crate) use rate::{REQUESTS_PER_MINUTE, subscriber};
pub(crate) use session::{Session, cookies, key_cookie};
pub(crate) use visitor::Visitor;

/// The size of a request's body, on routes that set no limit of their own.
const BODY_LIMIT: usize = 64 << 10;

/// The frame around a set of routes.
pub(crate) struct Shell {
    layout: Layout,
    public_host: Option<Arc<str>>,
    rate: rate::Limiter,
}

impl Shell {
    pub(crate) fn new(layout: Layout) -> Shell {
        Shell { layout, public_host: None, rate: rate::Limiter::new(REQUESTS_PER_MINUTE) }
    }

    /// Names the host at which rooms' own ports are reached, where that is not the one of the pages.
    pub(crate) fn with_public_host(self, host: Option<&str>) -> Shell {
        Shell { public_host: host.map(Arc::from), ..self }
    }

    /// Allows each client this many requests a minute; 0 allows any number.
    pub(crate) fn limited_to(self, per_minute: u32) -> Shell {
        Shell { rate: rate::Limiter::new(per_minute), ..self }
    }

    /// Adds the assets and the error pages to `routes`, and puts the guards before them.
    pub(crate) fn around(self, routes: Router) -> Router {
        routes
            .route("/assets/{*name}", get(assets::serve))
            .fallback(async || Problem::not_found("There is no page at this address."))
            .layer(DefaultBodyLimit::max(BODY_LIMIT))
            .layer(middleware::from_fn_with_state(Arc::new(self), surround))
    }
}

async fn surround(State(shell): State<Arc<Shell>>, mut request: Request, next: Next) -> Response {
    let visitor = Visitor::of(&request, shell.public_host.clone());
    let session = session::Jar::read(request.headers());
    let path = request.uri().path().to_owned();
    let admitted = shell.rate.admit(visitor.address, &request).and_then(|()| guard::same_origin(&request, &visitor));
    request.extensions_mut().insert(visitor.clone());
    request.extensions_mut().insert(session.clone());

    let response = match admitted {
        Ok(()) => next.run(request).await,
        Err(problem) => problem.into_response(),
    };
    let response = problem::present(response, &path).await;
    let mut response = page::present(response, shell.layout, &path);
    session.write(response.headers_mut(), visitor.secure);
    guard::protect(response.headers_mut());
    response
}

/// Does slow work on another thread. On the web host, the runtime's own threads carry the players' connections.
pub(crate) async fn blocking<T: Send + 'static>(work: impl FnOnce() -> T + Send + 'static) -> Result<T, Problem> {
    tokio::task::spawn_blocking(work).await.map_err(Problem::internal)
}
