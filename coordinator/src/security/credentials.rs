//! A run's token, and a certificate authority of its own.
//!
//! Workers trust the authority. At each start it signs a certificate for the names that the
//! coordinator has then, so a join file stays good when the coordinator moves.

use super::{Error, set_aside, write_secret};
use rcgen::{BasicConstraints, CertificateParams, DnType, IsCa, Issuer, KeyPair};
use rcgen::{ExtendedKeyUsagePurpose, KeyUsagePurpose};
use seedcount_proto::{Join, SERVER_NAME, Token};
use serde::{Deserialize, Serialize};
use std::path::Path;
use std::{fs, io};
use subtle::ConstantTimeEq;
use tonic::transport::Identity;

const FORMAT: u32 = 1;

/// The coordinator's secrets. They are made once, and last as long as the run.
#[derive(Clone, Serialize, Deserialize)]
pub struct Credentials {
    format: u32,
    token: Token,
    certificate: String,
    key: String,
    checksum: u32,
}

impl Credentials {
    /// The file's name in a run directory.
    pub const FILE_NAME: &str = "credentials.toml";

    pub(super) const HEADING: &str = "# For the coordinator alone.\n";

    /// The credentials in a file.
    pub fn read(path: &Path) -> Result<Self, Error> {
        let bytes = fs::read(path).map_err(|error| Error::Read(path.into(), error))?;
        let damaged = || Error::Damaged(path.into());
        // A parser's message would quote the secrets, so none is passed on.
        let credentials: Self = toml::from_slice(&bytes).map_err(|_| damaged())?;
        if credentials.checksum != credentials.expected_checksum() {
            return Err(damaged());
        }
        if credentials.format > FORMAT {
            return Err(Error::Newer(path.into()));
        }
        Ok(credentials)
    }

    /// The credentials of a directory, made now if it has no sound ones.
    pub fn of_directory(dir: &Path) -> Result<Self, Error> {
        let path = dir.join(Self::FILE_NAME);
        match Self::read(&path) {
            Err(Error::Read(_, error)) if error.kind() == io::ErrorKind::NotFound => {}
            Err(Error::Damaged(_)) => {
                let kept = set_aside(&path)?;
                tracing::warn!(
                    "{path:?} was damaged; it is kept as {kept:?}. There are new credentials now, \
                     so copies of the join file must be replaced"
                );
            }
            other => return other,
        }
        let credentials = Self::generate()?;
        let fields = toml::to_string(&credentials).expect("strings and numbers are TOML");
        write_secret(&path, format!("{}{fields}", Self::HEADING).as_bytes())?;
        Ok(credentials)
    }

    /// What a worker needs to reach a coordinator at these addresses.
    pub fn join(&self, addresses: Vec<String>) -> Join {
        let (certificate, token) = (self.certificate.clone(), self.token.clone());
        Join { addresses, certificate, token, finished: false, run: None }
    }

    /// Whether a join file has these credentials.
    pub(super) fn made(&self, join: &Join) -> bool {
        join.token == self.token && join.certificate == self.certificate
    }

    /// Whether the value of an `authorization` header has the token.
    pub(crate) fn admits(&self, header: &[u8]) -> bool {
        header.ct_eq(self.token.header().as_bytes()).into()
    }

    /// A fresh key, and its certificate for the hosts of these addresses.
    pub(crate) fn identity(&self, addresses: &[String]) -> Result<Identity, Error> {
        let hosts = addresses.iter().filter_map(|address| Some(Join::host_and_port(address)?.0));
        let names: Vec<String> = hosts.chain([SERVER_NAME]).map(String::from).collect();
        let mut params = CertificateParams::new(names)?;
        params.distinguished_name.push(DnType::CommonName, SERVER_NAME);
        params.extended_key_usages = vec![ExtendedKeyUsagePurpose::ServerAuth];
        params.use_authority_key_identifier_extension = true;
        let issuer = Issuer::new(authority(), KeyPair::from_pem(&self.key)?);
        let key = KeyPair::generate()?;
        Ok(Identity::from_pem(params.signed_by(&key, &issuer)?.pem(), key.serialize_pem()))
    }

    fn generate() -> Result<Self, Error> {
        let key = KeyPair::generate()?;
        let unsealed = Self {
            format: FORMAT,
            token: Token::new(hex::encode(rand::random::<[u8; 32]>())),
            certificate: authority().self_signed(&key)?.pem(),
            key: key.serialize_pem(),
            checksum: 0,
        };
        Ok(Self { checksum: unsealed.expected_checksum(), ..unsealed })
    }

    fn expected_checksum(&self) -> u32 {
        let Self { format, token, certificate, key, .. } = self;
        crc32fast::hash(format!("{format}{}{certificate}{key}", token.header()).as_bytes())
    }
}

/// Stored certificates name this subject, so it must never change. They are valid from 1975 to
/// 4096, so that neither a long run nor a wrong clock can lock workers out.
fn authority() -> CertificateParams {
    let mut params = CertificateParams::default();
    params.distinguished_name.push(DnType::CommonName, "seedcount run");
    params.is_ca = IsCa::Ca(BasicConstraints::Constrained(0));
    params.key_usages = vec![KeyUsagePurpose::KeyCertSign];
    params
}
