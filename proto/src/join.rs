//! `join.toml`: all that a worker needs to find its coordinator and be let in.

use serde::{Deserialize, Serialize};
use std::fmt;

const FORMAT: u32 = 1;

/// The secret that lets a worker in. It does not show in `Debug` output.
#[derive(Clone, PartialEq, Eq, Serialize, Deserialize)]
#[serde(transparent)]
pub struct Token(String);

impl Token {
    /// A token with this text.
    pub fn new(secret: String) -> Self {
        Self(secret)
    }

    /// The value of the `authorization` header.
    pub fn header(&self) -> String {
        format!("Bearer {}", self.0)
    }
}

impl fmt::Debug for Token {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("Token(..)")
    }
}

/// The contents of a join file.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Join {
    /// Where the coordinator may be found, as `host:port`, the likeliest first.
    pub addresses: Vec<String>,
    /// The certificate, in PEM, that the coordinator's own is signed with.
    pub certificate: String,
    /// The secret.
    pub token: Token,
    /// Whether the job is done, so that there is no coordinator to wait for.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub finished: bool,
    /// The run that it leads to, if that was known when it was written.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub run: Option<String>,
}

/// Why some text is not a join file. It never quotes the text, which holds the token.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum JoinError {
    /// It is not TOML.
    #[error("line {0} is not valid TOML")]
    Syntax(usize),
    /// A field is missing or is of the wrong kind.
    #[error("`{0}` is missing, empty or of the wrong kind")]
    Field(&'static str),
    /// An address lacks its host or its port.
    #[error("address number {0} is not HOST:PORT")]
    Address(usize),
    /// A later release wrote it.
    #[error("it has format {0}, and this release of seedcount reads format {FORMAT}")]
    Newer(u32),
}

impl Join {
    /// The file's name in a run directory.
    pub const FILE_NAME: &str = "join.toml";

    /// Its first line.
    pub const HEADING: &str = "# Whoever can read this file can join the run.\n";

    /// Reads the text of a join file.
    pub fn parse(text: &str) -> Result<Self, JoinError> {
        let table: toml::Table = text.parse().map_err(|error: toml::de::Error| {
            let before = error.span().map_or(0, |span| span.start);
            JoinError::Syntax(1 + text.bytes().take(before).filter(|&byte| byte == b'\n').count())
        })?;
        match field(&table, "format", Some(FORMAT), |_| true)? {
            format if format > FORMAT => return Err(JoinError::Newer(format)),
            _ => {}
        }
        let printable = |Token(text): &Token| {
            !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_graphic())
        };
        let join = Self {
            addresses: field(&table, "addresses", None, |list: &Vec<_>| !list.is_empty())?,
            certificate: field(&table, "certificate", None, |_| true)?,
            token: field(&table, "token", None, printable)?,
            finished: field(&table, "finished", Some(false), |_| true)?,
            run: field(&table, "run", Some(None), |_| true)?,
        };
        match join.addresses.iter().position(|address| Self::host_and_port(address).is_none()) {
            Some(index) => Err(JoinError::Address(index + 1)),
            None => Ok(join),
        }
    }

    /// The text of the file.
    pub fn to_toml(&self) -> String {
        let fields = toml::to_string(self).expect("strings and a flag are TOML");
        format!("{}format = {FORMAT}\n{fields}", Self::HEADING)
    }

    /// Splits `host:port` or `[IPv6]:port`.
    pub fn host_and_port(address: &str) -> Option<(&str, u16)> {
        let (host, port) = address.rsplit_once(':')?;
        let host = match host.strip_prefix('[') {
            Some(bracketed) => bracketed.strip_suffix(']')?,
            None if host.contains(':') => return None,
            None => host,
        };
        let plain =
            host.bytes().all(|byte| byte.is_ascii_alphanumeric() || b".-_:%".contains(&byte));
        (plain && !host.is_empty()).then_some((host, port.parse().ok()?))
    }
}

fn field<T: serde::de::DeserializeOwned>(
    table: &toml::Table,
    name: &'static str,
    default: Option<T>,
    is_sound: impl Fn(&T) -> bool,
) -> Result<T, JoinError> {
    let value = table.get(name).map_or(default, |value| value.clone().try_into().ok());
    value.filter(is_sound).ok_or(JoinError::Field(name))
}
