//! The listening socket, and the addresses at which workers will find it.

use super::Error;
use super::counted::Counted;
use seedcount_proto::Join;
use socket2::{Domain, Socket, Type};
use std::net::{IpAddr, Ipv4Addr, Ipv6Addr, SocketAddr, ToSocketAddrs};
use std::sync::Arc;
use std::time::Duration;
use std::{fmt, io};
use tokio::net::TcpListener;
use tokio::sync::Semaphore;
use tokio_stream::{Stream, StreamExt};

/// A whole fleet connects at once after a restart.
const BACKLOG: i32 = 4096;

/// Failing to accept usually means no file descriptors, which trying again at once will not cure.
const PAUSE_AFTER_FAILURE: Duration = Duration::from_secs(1);

/// Where to listen.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Address {
    /// A name or an IP address, or `None` for every interface.
    pub host: Option<String>,
    /// 0 for any that is free.
    pub port: u16,
}

impl fmt::Display for Address {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.host {
            Some(host) if host.contains(':') => write!(f, "[{host}]:{}", self.port),
            Some(host) => write!(f, "{host}:{}", self.port),
            None => write!(f, "port {}", self.port),
        }
    }
}

/// A socket that listens.
pub struct Listener {
    socket: TcpListener,
    local: SocketAddr,
}

impl Listener {
    /// Listens. Left to choose a port, it prefers the one in the `earlier` join file, so that
    /// copies of that file stay good. It must be called within a tokio runtime.
    pub fn bind(address: &Address, earlier: Option<&Join>) -> Result<Self, Error> {
        let earlier = earlier.and_then(|join| Join::host_and_port(join.addresses.first()?));
        let preferred = earlier.filter(|_| address.port == 0).map(|(_, port)| port);
        let again = preferred.and_then(|port| listen_at(&Address { port, ..address.clone() }).ok());
        let bound = again.map_or_else(|| listen_at(address), Ok).and_then(|socket| {
            Ok(Self { local: socket.local_addr()?, socket: TcpListener::from_std(socket)? })
        });
        bound.map_err(|error| Error::Listen(address.to_string(), error))
    }

    /// The address and port that it got.
    pub fn local_address(&self) -> SocketAddr {
        self.local
    }

    /// The addresses at which other machines are likely to reach it.
    pub fn public_addresses(&self) -> Vec<String> {
        let (ip, port) = (self.local.ip(), self.local.port());
        if !ip.is_unspecified() {
            return vec![self.local.to_string()];
        }
        let interfaces = if_addrs::get_if_addrs().unwrap_or_default().into_iter();
        let mut ips: Vec<IpAddr> = interfaces
            .filter(|interface| !interface.is_loopback() && !interface.is_link_local())
            .map(|interface| interface.ip())
            .filter(|own| own.is_ipv4() || ip.is_ipv6())
            .collect();
        // On any other machine, loopback would lead to a stranger.
        if ips.is_empty() {
            ips.push(Ipv4Addr::LOCALHOST.into());
        }
        let named = format!("{}:{port}", gethostname::gethostname().to_string_lossy());
        let named = Join::host_and_port(&named).is_some().then_some(named);
        named
            .into_iter()
            .chain(ips.iter().map(|&ip| SocketAddr::new(ip, port).to_string()))
            .collect()
    }

    /// The connections, of which at most `places` are open at once. Others wait in the backlog.
    pub(super) fn incoming(self, places: usize) -> impl Stream<Item = io::Result<Counted>> {
        let shared = Arc::new((self.socket, Arc::new(Semaphore::new(places))));
        tokio_stream::iter(std::iter::repeat(shared)).then(|shared| async move {
            let (socket, places) = &*shared;
            let _place = Arc::clone(places).acquire_owned().await.map_err(io::Error::other)?;
            let accepted = socket.accept().await;
            match &accepted {
                Ok((stream, _)) => stream.set_nodelay(true)?,
                Err(error) if error.kind() == io::ErrorKind::ConnectionAborted => {}
                Err(error) => {
                    tracing::warn!(%error, "cannot accept a connection; see `ulimit -n`");
                    tokio::time::sleep(PAUSE_AFTER_FAILURE).await;
                }
            }
            Ok(Counted { stream: accepted?.0, _place })
        })
    }
}

/// A socket that listens and does not block. With no host it takes IPv6 and IPv4 alike, or IPv4
/// alone on a machine without IPv6.
pub fn listen_at(Address { host, port }: &Address) -> io::Result<std::net::TcpListener> {
    let candidates: Vec<SocketAddr> = match host {
        Some(host) => (host.as_str(), *port).to_socket_addrs()?.collect(),
        None => vec![(Ipv6Addr::UNSPECIFIED, *port).into(), (Ipv4Addr::UNSPECIFIED, *port).into()],
    };
    let mut outcome = Err(io::ErrorKind::AddrNotAvailable.into());
    for candidate in candidates {
        outcome = outcome.or_else(|_: io::Error| listen_exactly_at(candidate));
    }
    outcome
}

fn listen_exactly_at(address: SocketAddr) -> io::Result<std::net::TcpListener> {
    let socket = Socket::new(Domain::for_address(address), Type::STREAM, None)?;
    if address.is_ipv6() {
        socket.set_only_v6(false)?;
    }
    socket.set_reuse_address(true)?;
    socket.set_nonblocking(true)?;
    socket.bind(&address.into())?;
    socket.listen(BACKLOG)?;
    Ok(socket.into())
}
