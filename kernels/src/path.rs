//! The vector instructions that a kernel may use, picked at run time.

use std::cmp::Ordering;
use std::fmt;
use std::str::FromStr;

/// One set of vector instructions. Each tuned kernel is compiled once for each.
///
/// Paths sort as in [`ALL`](Self::ALL), fastest first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum VectorPath {
    /// AVX-512 with its population counts and byte permutes: Ice Lake, Zen 4 and later.
    Avx512,
    /// AVX2 with BMI2: Haswell, Zen and later.
    Avx2,
    /// Plain Rust, for any CPU.
    Portable,
    /// NEON, which every 64-bit ARM CPU has.
    Neon,
}

/// Why a [`VectorPath`] cannot be had.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum PathError {
    /// The name is no path's.
    #[error("there is no vector path named {0:?}; the paths are avx512, avx2, neon and portable")]
    Unknown(String),
    /// The CPU lacks some of the path's instructions.
    #[error("this CPU lacks the instructions of the {0} path")]
    Unsupported(VectorPath),
}

impl VectorPath {
    /// Every path, fastest first.
    pub const ALL: &[Self] = &[Self::Avx512, Self::Avx2, Self::Neon, Self::Portable];

    /// The paths that this CPU can run, fastest first.
    pub fn available() -> impl Iterator<Item = Self> {
        Self::ALL.iter().copied().filter(|path| path.is_available())
    }

    /// The fastest path that this CPU can run.
    pub fn best() -> Self {
        Self::available().next().unwrap_or(Self::Portable)
    }

    /// Whether this CPU can run the path.
    pub fn is_available(self) -> bool {
        #[cfg(target_arch = "x86_64")]
        {
            macro_rules! has {
                ($($feature:tt),*) => { $(is_x86_feature_detected!($feature))&&* };
            }
            let avx2 = has!("avx2", "bmi1", "bmi2", "lzcnt", "popcnt");
            let avx512 = has!("avx512f", "avx512bw", "avx512cd", "avx512dq", "avx512vl")
                && has!("avx512vbmi", "avx512vbmi2", "avx512bitalg", "avx512vpopcntdq");
            match self {
                Self::Avx512 => avx2 && avx512,
                Self::Avx2 => avx2,
                Self::Neon => false,
                Self::Portable => true,
            }
        }
        #[cfg(not(target_arch = "x86_64"))]
        {
            self == Self::Portable || self == Self::Neon && cfg!(neon)
        }
    }

    /// The name on the command line, in logs and in reports.
    pub fn name(self) -> &'static str {
        match self {
            Self::Avx512 => "avx512",
            Self::Avx2 => "avx2",
            Self::Neon => "neon",
            Self::Portable => "portable",
        }
    }
}

impl Ord for VectorPath {
    fn cmp(&self, other: &Self) -> Ordering {
        let rank = |path| Self::ALL.iter().position(|listed| listed == path);
        rank(self).cmp(&rank(other))
    }
}

impl PartialOrd for VectorPath {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl fmt::Display for VectorPath {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

impl FromStr for VectorPath {
    type Err = PathError;

    fn from_str(name: &str) -> Result<Self, Self::Err> {
        let found = Self::ALL.iter().find(|path| path.name() == name);
        found.copied().ok_or_else(|| PathError::Unknown(name.to_owned()))
    }
}
