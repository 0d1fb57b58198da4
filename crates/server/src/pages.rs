//! Web pages, made by any `tower` service.

use std::convert::Infallible;
use std::future::poll_fn;
use std::io;
use std::net::IpAddr;
use std::pin::Pin;
use std::sync::Arc;

use bytes::Bytes;
use http_body_util::BodyExt;
use http_body_util::channel::Channel;
use http_body_util::combinators::UnsyncBoxBody;
use hyper::body::{Body as HttpBody, Incoming};
use hyper::{Request, Response, StatusCode};
use tokio::runtime::{Builder, Runtime};
use tower_service::Service;
use tracing::instrument::WithSubscriber;

use crate::front::{Answer, Host};

pub(crate) type AnyError = Box<dyn std::error::Error + Send + Sync>;
pub(crate) type Task<T> = Pin<Box<dyn Future<Output = T> + Send>>;

/// The body of any response.
pub type Body = UnsyncBoxBody<Bytes, AnyError>;

/// Who has sent a request. Every request has one among its extensions.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Visitor {
    /// The client's own address, even if the request has come through a trusted proxy or another node.
    pub address: IpAddr,
    /// Whether the client used TLS.
    pub secure: bool,
    /// Whether another node has passed the request on.
    pub relayed: bool,
}

impl Visitor {
    /// A client that has come to this node itself.
    pub fn new(address: IpAddr, secure: bool) -> Self {
        Self { address, secure, relayed: false }
    }
}

/// What answers plain HTTP requests.
#[derive(Clone)]
pub struct Pages(Arc<dyn Fn(Request<Incoming>) -> Task<Response<Body>> + Send + Sync>);

impl Pages {
    /// Takes a service such as an `axum::Router`.
    pub fn new<S, B>(service: S) -> Self
    where
        S: Service<Request<Incoming>, Response = Response<B>, Error = Infallible> + Clone + Send + Sync + 'static,
        S::Future: Send,
        B: HttpBody<Data = Bytes, Error: Into<AnyError>> + Send + 'static,
    {
        Self(Arc::new(move |request| {
            let mut service = service.clone();
            Box::pin(async move {
                let Ok(()) = poll_fn(|context| service.poll_ready(context)).await;
                let Ok(response) = service.call(request).await;
                response.map(boxed)
            })
        }))
    }

    /// The same pages, which leave the caller's thread only the copying of their bytes.
    pub(crate) fn on_own_threads(self) -> io::Result<Self> {
        let runtime = Builder::new_multi_thread().worker_threads(2).thread_name("pages").enable_all().build()?;
        let (spawner, threads) = (runtime.handle().clone(), Threads(Some(runtime)));
        Ok(Self(Arc::new(move |request| {
            let (_keep, pages) = (&threads, self.clone());
            let made = spawner.spawn(async move { pages.0(request).await.map(driven_here) }.with_current_subscriber());
            Box::pin(async {
                let failed = |_| Answer::text(StatusCode::INTERNAL_SERVER_ERROR, "the page failed\n").into_response();
                made.await.unwrap_or_else(failed)
            })
        })))
    }
}

impl Host for Pages {
    async fn answer(&self, request: Request<Incoming>) -> Answer {
        self.0(request).await.into()
    }
}

impl std::fmt::Debug for Pages {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Pages").finish_non_exhaustive()
    }
}

/// A runtime that may be dropped inside another.
struct Threads(Option<Runtime>);

impl Drop for Threads {
    fn drop(&mut self) {
        if let Some(runtime) = self.0.take() {
            runtime.shutdown_background();
        }
    }
}

pub(crate) fn boxed(body: impl HttpBody<Data = Bytes, Error: Into<AnyError>> + Send + 'static) -> Body {
    body.map_err(Into::into).boxed_unsync()
}

/// A stream does its work when it is read, so a task of the current runtime reads it.
fn driven_here(mut body: Body) -> Body {
    if body.size_hint().exact().is_some() {
        return body;
    }
    let (mut sender, channel) = Channel::<Bytes, AnyError>::new(1);
    tokio::spawn(async move {
        while let Some(frame) = body.frame().await {
            match frame {
                Ok(frame) => {
                    if sender.send(frame).await.is_err() {
                        return;
                    }
                }
                Err(error) => return sender.abort(error),
            }
        }
    });
    boxed(channel)
}
