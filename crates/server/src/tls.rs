//! The certificate, which follows its files as they are renewed.

use std::fmt::Display;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, PoisonError};
use std::time::SystemTime;

use tokio_rustls::TlsAcceptor;
use tokio_rustls::rustls::crypto::{CryptoProvider, ring};
use tokio_rustls::rustls::pki_types::pem::{self, PemObject};
use tokio_rustls::rustls::pki_types::{CertificateDer, PrivateKeyDer};
use tokio_rustls::rustls::server::{ClientHello, ResolvesServerCert};
use tokio_rustls::rustls::sign::CertifiedKey;
use tokio_rustls::rustls::{self, ServerConfig};

use crate::ServerError;

/// A certificate chain and its key. When their files change, the next client gets the new ones.
#[derive(Clone, Debug)]
pub struct Certificate(Arc<Files>);

#[derive(Debug)]
struct Files {
    chain: PathBuf,
    key: PathBuf,
    current: Mutex<(Stamp, Arc<CertifiedKey>)>,
}

type Stamp = [Option<(SystemTime, u64)>; 2];

impl Certificate {
    /// Loads PEM files. Without `key`, the key must be in the chain's file.
    pub fn load(chain: &Path, key: Option<&Path>) -> Result<Self, ServerError> {
        let key = key.unwrap_or(chain);
        let current = Mutex::new((stamp(chain, key), read(chain, key)?));
        Ok(Self(Arc::new(Files { chain: chain.into(), key: key.into(), current })))
    }

    pub(crate) fn into_acceptor(self) -> TlsAcceptor {
        let builder = ServerConfig::builder_with_provider(Arc::new(provider()));
        let builder = builder.with_safe_default_protocol_versions().expect("ring supports TLS 1.2 and 1.3");
        Arc::new(builder.with_no_client_auth().with_cert_resolver(self.0)).into()
    }
}

impl ResolvesServerCert for Files {
    fn resolve(&self, _: ClientHello) -> Option<Arc<CertifiedKey>> {
        let (seen, certified) = &mut *self.current.lock().unwrap_or_else(PoisonError::into_inner);
        let now = stamp(&self.chain, &self.key);
        if std::mem::replace(seen, now) != now {
            // A renewal writes two files, and a client can arrive between them.
            match read(&self.chain, &self.key) {
                Ok(renewed) => {
                    tracing::info!("Loaded the renewed certificate {}", self.chain.display());
                    *certified = renewed;
                }
                Err(error) => tracing::warn!("Keeping the previous certificate: {error}"),
            }
        }
        Some(certified.clone())
    }
}

#[allow(deprecated, reason = "ring lacks post-quantum key exchange, but builds everywhere with only a C compiler")]
pub(crate) fn provider() -> CryptoProvider {
    ring::default_provider()
}

fn stamp(chain: &Path, key: &Path) -> Stamp {
    [chain, key].map(|path| path.metadata().and_then(|file| Ok((file.modified()?, file.len()))).ok())
}

fn read(chain_file: &Path, key_file: &Path) -> Result<Arc<CertifiedKey>, ServerError> {
    let failed =
        |path: &Path, cause: &dyn Display| ServerError::Certificate { path: path.into(), cause: cause.to_string() };
    let chain: Vec<_> = CertificateDer::pem_file_iter(chain_file)
        .and_then(Iterator::collect)
        .map_err(|error| failed(chain_file, &error))?;
    if chain.is_empty() {
        return Err(failed(chain_file, &"it holds no certificate in PEM form"));
    }
    let key = PrivateKeyDer::from_pem_file(key_file).map_err(|error| match error {
        pem::Error::NoItemsFound => failed(key_file, &"it holds no unencrypted private key in PEM form"),
        other => failed(key_file, &other),
    })?;
    CertifiedKey::from_der(chain, key, &provider()).map(Arc::new).map_err(|error| match error {
        rustls::Error::InconsistentKeys(_) => failed(key_file, &"the key does not belong to the certificate"),
        rustls::Error::InvalidCertificate(_) => failed(chain_file, &error),
        other => failed(key_file, &other),
    })
}
