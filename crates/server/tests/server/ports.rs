use std::path::Path;
use std::sync::Arc;

use tokio_rustls::rustls::pki_types::CertificateDer;
use tokio_rustls::rustls::{ClientConfig, ClientConnection, RootCertStore, StreamOwned, crypto};
use tombolo_server::Certificate;

use crate::client::{DEFLATE, get, tcp};
use crate::*;

fn issue(chain: &Path, key: &Path) -> CertificateDer<'static> {
    let issued = rcgen::generate_simple_self_signed(["localhost".to_owned()]).unwrap();
    std::fs::write(chain, issued.cert.pem()).unwrap();
    std::fs::write(key, issued.signing_key.serialize_pem()).unwrap();
    issued.cert.der().clone()
}

/// Panics unless the server presents `trusted`.
#[allow(deprecated, reason = "the server's own provider")]
fn play_over_tls(server: &Server, trusted: &CertificateDer<'static>) {
    let mut roots = RootCertStore::empty();
    roots.add(trusted.clone()).unwrap();
    let config = ClientConfig::builder_with_provider(Arc::new(crypto::ring::default_provider()));
    let config =
        config.with_safe_default_protocol_versions().unwrap().with_root_certificates(roots).with_no_client_auth();
    let tls = ClientConnection::new(Arc::new(config), "localhost".try_into().unwrap()).unwrap();
    Client::over(StreamOwned::new(tls, tcp(server.address)), DEFLATE).log_in("P1");
}

#[test]
fn one_port_takes_ws_and_wss_and_follows_a_renewed_certificate() {
    let folder = tempfile::tempdir().unwrap();
    let (chain, key) = (folder.path().join("chain.pem"), folder.path().join("key.pem"));
    let first = issue(&chain, &key);
    let listener = loopback().with_tls(Certificate::load(&chain, Some(&key)).unwrap());
    let server = Server::start(Driver::new(room(), Settings::default()), listener);
    play_over_tls(&server, &first);
    Client::playing(server.address, "P2");

    std::fs::write(&key, "half a renewal").unwrap();
    play_over_tls(&server, &first);
    play_over_tls(&server, &issue(&chain, &key));
}

#[test]
fn a_key_of_another_certificate_is_refused_by_name() {
    let folder = tempfile::tempdir().unwrap();
    let file = |name| folder.path().join(name);
    issue(&file("a.pem"), &file("a.key"));
    issue(&file("b.pem"), &file("b.key"));
    let error = Certificate::load(&file("a.pem"), Some(&file("b.key"))).unwrap_err().to_string();
    assert!(error.contains("b.key") && error.contains("does not belong"), "{error}");
}

#[test]
fn every_address_of_a_name_is_served() {
    let listener = Listener::bind(Some("localhost"), 0).unwrap();
    let addresses = listener.addresses().to_vec();
    let server = Server::start(Driver::new(room(), Settings::default()), listener);
    for address in addresses {
        assert_eq!(address.port(), server.address.port());
        Client::playing(address, "P1");
    }
}

#[test]
fn a_port_in_use_is_an_error() {
    let taken = loopback();
    let error = Listener::bind(Some("127.0.0.1"), taken.addresses()[0].port()).unwrap_err();
    assert!(matches!(error, ServerError::Listen { .. }));
}

#[test]
fn monitoring_is_off_unless_asked_for() {
    let server = Server::start(Driver::new(room(), Settings::default()), loopback());
    assert!(get(server.address, "/metrics").starts_with("HTTP/1.1 404"));
    assert!(get(server.address, "/health").starts_with("HTTP/1.1 404"));
    assert_eq!(Server::plain().metric("locations"), 1200);
}
