//! `seedcount credentials`.

use crate::exit::bad_input;
use anyhow::Context;
use seedcount_coordinator::security::{self, Credentials};
use seedcount_proto::Join;
use std::net::Ipv6Addr;
use std::path::PathBuf;
use std::str::FromStr;

const EXAMPLES: &str = "Examples:
  # Write secrets/credentials.toml for the coordinator and secrets/join.toml for its workers
  seedcount credentials secrets --advertise seedcount-coordinator:7323

  # Start the coordinator with them
  seedcount coordinator 100 --dir run100 --listen 7323 --credentials secrets/credentials.toml";

/// Make a coordinator's credentials and its join file before it first starts
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// Where to write credentials.toml and join.toml. Credentials that are there already are kept
    dir: PathBuf,
    /// Where workers will find the coordinator. May be repeated
    #[arg(long, value_name = "HOST:PORT", value_delimiter = ',', required = true)]
    advertise: Vec<Advertised>,
}

pub fn run(args: Args) -> anyhow::Result<()> {
    let with_port = |name: &Advertised| {
        let port = name.port.ok_or_else(|| bad_input(format!("{} needs a :PORT", name.host)));
        port.map(|port| name.or_port(port))
    };
    let addresses = args.advertise.iter().map(with_port).collect::<Result<_, _>>()?;
    std::fs::create_dir_all(&args.dir).with_context(|| format!("cannot create {:?}", args.dir))?;
    security::write_join(&args.dir, &Credentials::of_directory(&args.dir)?.join(addresses))?;
    tracing::info!(dir = %args.dir.display(), "credentials.toml and join.toml are ready");
    Ok(())
}

/// A host that workers can reach, perhaps with a port.
#[derive(Clone, Debug)]
pub struct Advertised {
    /// An IPv6 address has its brackets.
    host: String,
    port: Option<u16>,
}

impl Advertised {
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
