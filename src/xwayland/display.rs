//! Finds out whether an X11 display number is another server's.

use std::io::ErrorKind;
use std::os::linux::net::SocketAddrExt;
use std::os::unix::net::{SocketAddr, UnixDatagram, UnixListener};

pub const SOCKETS: &str = "/tmp/.X11-unix";

/// Smithay goes by the lock file alone, but some servers take none and a dead one may lie beside
/// them. A real connection would not do as a test: a server may reset or end when it closes.
pub fn is_taken(number: u32) -> bool {
    has_listener(&format!("{SOCKETS}/X{number}"))
}

fn has_listener(path: &str) -> bool {
    // A live listener refuses a datagram socket in another way than a dead one does.
    let probe = UnixDatagram::unbound().and_then(|socket| socket.connect(path));
    let is_free = probe
        .is_err_and(|it| matches!(it.kind(), ErrorKind::NotFound | ErrorKind::ConnectionRefused));
    // Clients try the abstract name first.
    let name = SocketAddr::from_abstract_name(path).and_then(|it| UnixListener::bind_addr(&it));
    !is_free || name.is_err_and(|error| error.kind() == ErrorKind::AddrInUse)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_live_server_is_found_by_either_socket_and_sees_no_client() {
        let folder = tempfile::tempdir().unwrap();
        let path = format!("{}/X0", folder.path().display());
        assert!(!has_listener(&path));
        let server = UnixListener::bind(&path).unwrap();
        server.set_nonblocking(true).unwrap();
        assert!(has_listener(&path) && server.accept().is_err());
        drop(server);
        assert!(!has_listener(&path), "a dead server's socket");
        let _server = UnixListener::bind_addr(&SocketAddr::from_abstract_name(&path).unwrap());
        assert!(has_listener(&path));
    }
}
