//! `seedcount coordinator`.

use super::count::run::{self, Run, RunArgs};
use super::credentials::Advertised;
use crate::args::amounts::{positive_time, time};
use crate::exit::bad_input;
use seedcount_coordinator::driver::{Driver, Hub};
use seedcount_coordinator::engine::Options;
use seedcount_coordinator::security::{self, Credentials};
use seedcount_coordinator::service::{Address, Listener, Service, serve_plain_health};
use seedcount_proto::Join;
use std::path::PathBuf;
use std::time::Duration;
use tracing::info;

/// How long the news that the job is done may take to reach every worker.
const GOODBYE_LIMIT: Duration = Duration::from_secs(2);

/// How long the last acknowledgements of a stopped or failed run may take.
const HURRIED_GOODBYE_LIMIT: Duration = Duration::from_millis(200);

/// Share a job among workers, and print its results
#[derive(clap::Args)]
pub struct Args {
    #[command(flatten)]
    run: RunArgs,
    /// The run directory, for checkpoints and the join file. A run that it holds is resumed
    #[arg(long, value_name = "RUN")]
    dir: PathBuf,
    /// Where to listen for workers: HOST:PORT, or PORT for every interface. Port 0 is any that is
    /// free [default: 0]
    #[arg(long, value_name = "ADDR", value_parser = listen_address)]
    listen: Option<Address>,
    /// Tell workers to connect to this address, and cover its name with the certificate. May be
    /// repeated [default: the addresses of this machine]
    #[arg(long, value_name = "HOST[:PORT]", value_delimiter = ',')]
    advertise: Vec<Advertised>,
    /// Use a credentials.toml that `seedcount credentials` made, not the run directory's own
    #[arg(long, value_name = "FILE")]
    credentials: Option<PathBuf>,
    /// Also serve the gRPC health check here without TLS, for the probes of Kubernetes
    #[arg(long, value_name = "ADDR", value_parser = listen_address)]
    health: Option<Address>,
    /// Give a worker's leases to others once it has been silent this long [default: 45s]
    #[arg(long, value_name = "TIME", value_parser = positive_time)]
    silence_limit: Option<Duration>,
    /// Stay this long after the results are printed, to tell late workers that the job is done
    #[arg(long, value_name = "TIME", value_parser = time)]
    linger: Option<Duration>,
}

pub fn run(args: Args) -> anyhow::Result<()> {
    let options = args.run.options(true)?;
    let silence_limit = args.silence_limit.unwrap_or(options.silence_limit);
    let options = Options { silence_limit, ..options };
    let credentials = args.credentials.as_deref().map(Credentials::read).transpose();
    let credentials =
        credentials.map_err(|error| bad_input(format!("{:#}", anyhow::anyhow!(error))))?;
    let runtime = run::runtime()?;
    let mut run = Run::open("coordinator", &args.run, Some(&args.dir), options, &runtime)?;
    if run.is_finished() && args.linger.is_none() {
        return run.conclude(Ok(()));
    }
    let driver = Driver::default();
    let service = match runtime.block_on(serve(&args, credentials, driver.hub(), run.is_finished()))
    {
        Ok(service) => service,
        Err(error) => return run.conclude(Err(error)),
    };
    let driven = run.drive(driver, &runtime);
    if !run.is_finished() {
        runtime.block_on(service.close(HURRIED_GOODBYE_LIMIT));
        return run.conclude(driven);
    }
    let signals = run.signals();
    let printed = run.conclude(driven);
    runtime.block_on(async {
        let linger = args.linger.filter(|_| printed.is_ok()).unwrap_or_default();
        let is_signalled = tokio::time::timeout(linger, signals.wait()).await.is_ok();
        service.close(if is_signalled { HURRIED_GOODBYE_LIMIT } else { GOODBYE_LIMIT }).await;
    });
    printed
}

/// Starts listening, and then says where in the join file.
async fn serve(
    args: &Args,
    credentials: Option<Credentials>,
    hub: Hub,
    finished: bool,
) -> anyhow::Result<Service> {
    let credentials = credentials.map_or_else(|| Credentials::of_directory(&args.dir), Ok)?;
    if let Some(address) = &args.health {
        let listener = Listener::bind(address, None)?;
        info!(address = %listener.local_address(), "serving the health check");
        tokio::spawn(serve_plain_health(listener));
    }
    let earlier = security::read_join(&args.dir);
    let listener = Listener::bind(&args.listen.clone().unwrap_or_default(), earlier.as_ref())?;
    let local = listener.local_address();
    let addresses = match &args.advertise[..] {
        [] => listener.public_addresses(),
        advertised => advertised.iter().map(|name| name.or_port(local.port())).collect(),
    };
    let join = Join { finished, ..credentials.join(addresses) };
    let service = Service::start(listener, credentials, &join.addresses, hub).await?;
    security::write_join(&args.dir, &join)?;
    info!(address = %local, join = %args.dir.join(Join::FILE_NAME).display(), "listening for workers");
    Ok(service)
}

fn listen_address(text: &str) -> Result<Address, String> {
    if let Ok(port) = text.strip_prefix(':').unwrap_or(text).parse() {
        return Ok(Address { host: None, port });
    }
    let (host, port) = Join::host_and_port(text)
        .ok_or("give a PORT up to 65535, or HOST:PORT, such as 10.0.0.5:7323 or [::1]:7323")?;
    Ok(Address { host: Some(host.into()), port })
}
