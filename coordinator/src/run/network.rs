//! A run whose workers come over the network.

use super::{Ending, Error, OwnedRun};
use crate::driver::{Driver, Hub};
use crate::security::{self, Credentials};
use crate::service::{Address, Listener, Service, serve_plain_health};
use crate::watch::status::Status;
use seedcount_proto::Join;
use std::net::Ipv6Addr;
use std::path::Path;
use std::str::FromStr;
use std::time::Duration;
use tracing::info;

/// How long the news that the job is done may take to reach every worker.
const GOODBYE_LIMIT: Duration = Duration::from_secs(2);

/// How long the last acknowledgements of a stopped or failed run may take.
const HURRIED_GOODBYE_LIMIT: Duration = Duration::from_millis(200);

/// How workers reach a run.
pub struct Network {
    /// Where to listen.
    pub listen: Address,
    /// What the join file tells workers. If this is empty, the listener's own addresses.
    pub advertise: Vec<Advertised>,
    /// Credentials that were made beforehand, in place of the run directory's own.
    pub credentials: Option<Credentials>,
    /// Where to serve the health check without TLS.
    pub health: Option<Address>,
    /// How long to go on telling late workers that the job is done.
    pub linger: Option<Duration>,
}

/// What is left of a finished run while its results are printed: a service that sends workers home.
#[must_use = "workers may not have heard that the job is done"]
pub struct Goodbye(Option<Service>);

impl OwnedRun {
    /// Drives the run with whatever workers connect, until it is finished or `stop` is ready. Each
    /// new status goes to `show`.
    ///
    /// # Panics
    ///
    /// If the run has no directory.
    pub fn serve(
        mut self,
        network: &Network,
        stop: impl Future<Output = ()> + Send + 'static,
        show: impl FnMut(Status) + Send + 'static,
    ) -> (Result<Ending, Error>, Goodbye) {
        if self.is_finished() && network.linger.is_none() {
            return (self.close(Ok(())), Goodbye(None));
        }
        let driver = Driver::default();
        let dir = self.dir.as_deref().expect("workers find a run through its directory");
        let service = match self.runtime.block_on(self.listen(dir, network, driver.hub())) {
            Ok(service) => service,
            Err(error) => return (self.close(Err(error)), Goodbye(None)),
        };
        let driven = self.drive(driver, stop, show);
        if self.is_finished() {
            return (self.close(driven), Goodbye(Some(service)));
        }
        self.runtime.block_on(service.close(HURRIED_GOODBYE_LIMIT));
        (self.close(driven), Goodbye(None))
    }

    /// Starts listening, and then says where in the join file.
    async fn listen(&self, dir: &Path, network: &Network, hub: Hub) -> Result<Service, Error> {
        let credentials = network.credentials.clone();
        let credentials = credentials.map_or_else(|| Credentials::of_directory(dir), Ok)?;
        if let Some(address) = &network.health {
            let listener = Listener::bind(address, None)?;
            info!(address = %listener.local_address(), "serving the health check");
            tokio::spawn(serve_plain_health(listener));
        }
        let listener = Listener::bind(&network.listen, security::read_join(dir).as_ref())?;
        let local = listener.local_address();
        let addresses = match &network.advertise[..] {
            [] => listener.public_addresses(),
            advertised => advertised.iter().map(|name| name.or_port(local.port())).collect(),
        };
        let (finished, run) = (self.is_finished(), Some(self.engine.run_id().to_string()));
        let join = Join { finished, run, ..credentials.join(addresses) };
        let service = Service::start(listener, credentials, &join.addresses, hub).await?;
        security::write_join(dir, &join)?;
        info!(address = %local, join = %dir.join(Join::FILE_NAME).display(), "listening for workers");
        Ok(service)
    }
}

impl Goodbye {
    /// Answers late workers for `linger`, or until `stop` is ready, and closes the service.
    pub async fn say(self, linger: Duration, stop: impl Future<Output = ()>) {
        let Some(service) = self.0 else { return };
        let is_stopped = tokio::time::timeout(linger, stop).await.is_ok();
        service.close(if is_stopped { HURRIED_GOODBYE_LIMIT } else { GOODBYE_LIMIT }).await;
    }
}

/// A host that workers can reach, perhaps with a port.
#[derive(Clone, Debug)]
pub struct Advertised {
    /// An IPv6 address has its brackets.
    host: String,
    port: Option<u16>,
}

impl Advertised {
    /// The host, without any port.
    pub fn host(&self) -> &str {
        &self.host
    }

    /// The port, if one was given.
    pub fn port(&self) -> Option<u16> {
        self.port
    }

    /// As `host:port`, with this port if it has none of its own.
    pub fn or_port(&self, port: u16) -> String {
        format!("{}:{}", self.host, self.port.unwrap_or(port))
    }
}

impl FromStr for Advertised {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        if text.parse::<Ipv6Addr>().is_ok() {
            return Ok(Self { host: format!("[{text}]"), port: None });
        }
        match (Join::host_and_port(text), text.rsplit_once(':')) {
            (Some((_, 0)), _) => Err("workers cannot connect to port 0"),
            (Some((_, port)), Some((host, _))) => Ok(Self { host: host.into(), port: Some(port) }),
            _ if Join::host_and_port(&format!("{text}:0")).is_some() => {
                Ok(Self { host: text.into(), port: None })
            }
            _ => Err("give a host name or an IP address, and perhaps :PORT"),
        }
    }
}
