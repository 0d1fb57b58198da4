//! TCP, TLS and the opening handshake.

use std::io::{self, ErrorKind};
use std::sync::Arc;
use std::time::Duration;

use socket2::{SockRef, TcpKeepalive};
use tokio::io::{AsyncReadExt, AsyncWriteExt};
use tokio::net::TcpStream;
use tokio_rustls::TlsConnector;
use tokio_rustls::rustls::pki_types::pem::PemObject;
use tokio_rustls::rustls::pki_types::{CertificateDer, ServerName};
use tokio_rustls::rustls::{self, ClientConfig, RootCertStore, crypto};
use tungstenite::handshake::client::generate_key;
use tungstenite::handshake::derive_accept_key;

use super::Stream;
use super::frames::{Reader, Writer};
use crate::{Address, Error};

const STEP_TIMEOUT: Duration = Duration::from_secs(10);
const MAX_RESPONSE: usize = 64 << 10;

pub(crate) struct Dialer(TlsConnector);

impl Dialer {
    #[allow(deprecated, reason = "ring lacks post-quantum key exchange, but builds everywhere with only a C compiler")]
    pub fn new(trusted: &[u8]) -> Result<Self, Error> {
        let unusable =
            |cause: &dyn std::fmt::Display| Error::Start(format!("a trusted certificate is unusable: {cause}"));
        let mut roots = RootCertStore { roots: webpki_roots::TLS_SERVER_ROOTS.into() };
        for certificate in CertificateDer::pem_slice_iter(trusted) {
            roots.add(certificate.map_err(|error| unusable(&error))?).map_err(|error| unusable(&error))?;
        }
        if !trusted.is_empty() && roots.len() == webpki_roots::TLS_SERVER_ROOTS.len() {
            return Err(unusable(&"it is not in PEM form"));
        }
        let builder = ClientConfig::builder_with_provider(Arc::new(crypto::ring::default_provider()));
        let builder = builder.with_safe_default_protocol_versions().expect("ring supports TLS 1.2 and 1.3");
        Ok(Self(Arc::new(builder.with_root_certificates(roots).with_no_client_auth()).into()))
    }

    /// Also says whether the connection has TLS.
    pub async fn dial(&self, address: &Address) -> io::Result<(Reader, Writer, bool)> {
        let (stream, is_tls) = self.stream(address).await?;
        let (reader, writer) = in_time(upgrade(stream, address)).await?;
        Ok((reader, writer, is_tls))
    }

    async fn stream(&self, address: &Address) -> io::Result<(Box<dyn Stream>, bool)> {
        if address.tls != Some(false) {
            let name = ServerName::try_from(address.host.clone()).map_err(io::Error::other)?;
            match in_time(self.0.connect(name, tcp(address).await?)).await {
                Ok(stream) => return Ok((Box::new(stream), true)),
                // A bad certificate is a reason to stop, not to go on without one.
                Err(error) if address.tls.is_some() || is_bad_certificate(&error) => {
                    return Err(io::Error::other(format!("TLS failed: {error}")));
                }
                Err(_) => {}
            }
        }
        Ok((Box::new(tcp(address).await?), false))
    }
}

fn is_bad_certificate(error: &io::Error) -> bool {
    matches!(error.get_ref().and_then(|cause| cause.downcast_ref()), Some(rustls::Error::InvalidCertificate(_)))
}

async fn in_time<T>(step: impl Future<Output = io::Result<T>>) -> io::Result<T> {
    let late = || io::Error::new(ErrorKind::TimedOut, "there was no answer in time");
    tokio::time::timeout(STEP_TIMEOUT, step).await.map_err(|_| late())?
}

/// An idle client sends no pings, so it is the system that notices when the other end has vanished.
async fn tcp(address: &Address) -> io::Result<TcpStream> {
    let stream = in_time(TcpStream::connect((&*address.host, address.port))).await?;
    stream.set_nodelay(true)?;
    let keepalive = TcpKeepalive::new().with_time(Duration::from_secs(45)).with_interval(Duration::from_secs(5));
    _ = SockRef::from(&stream).set_tcp_keepalive(&keepalive);
    Ok(stream)
}

async fn upgrade(mut stream: Box<dyn Stream>, address: &Address) -> io::Result<(Reader, Writer)> {
    let key = generate_key();
    let request = format!(
        "GET {} HTTP/1.1\r\nHost: {}\r\nConnection: Upgrade\r\nUpgrade: websocket\r\nSec-WebSocket-Version: 13\r\n\
         Sec-WebSocket-Key: {key}\r\nSec-WebSocket-Extensions: permessage-deflate; client_max_window_bits\r\n\r\n",
        address.path,
        address.authority(),
    );
    stream.write_all(request.as_bytes()).await?;
    stream.flush().await?;

    let no_room = |detail: &str| io::Error::other(format!("what answers there is no room ({detail})"));
    let mut received = Vec::new();
    loop {
        if received.len() > MAX_RESPONSE || stream.read_buf(&mut received).await? == 0 {
            return Err(no_room("it did not finish the handshake"));
        }
        let mut headers = [httparse::EMPTY_HEADER; 64];
        let mut response = httparse::Response::new(&mut headers);
        let httparse::Status::Complete(length) = response.parse(&received).map_err(|_| no_room("it is not HTTP"))?
        else {
            continue;
        };
        let header = |name: &str| response.headers.iter().find(|header| header.name.eq_ignore_ascii_case(name));
        let proof = header("Sec-WebSocket-Accept").map(|header| header.value);
        if response.code != Some(101) || proof != Some(derive_accept_key(key.as_bytes()).as_bytes()) {
            return Err(no_room(&format!("HTTP status {}", response.code.unwrap_or_default())));
        }
        let (input, output) = tokio::io::split(stream);
        return Ok((Reader::new(input, received.split_off(length)), Writer(output)));
    }
}
