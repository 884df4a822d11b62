//! The three ways in which the work of drawing can be shared out.

use std::fmt;
use std::str::FromStr;

use crate::error::{Error, Result, invalid_argument};

/// Which kernels sort primitives into tiles and draw their pixels. The images do not depend on it.
///
/// docs/architecture.md describes the three paths.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum RenderPath {
    /// The path that the variable `ZRASTER_PATH` named when the device was opened. Without that, a GPU takes
    /// its own path, and a software adapter begins on the general one and moves to the CPU path when that would pay.
    #[default]
    Auto,
    /// One fragment at a time, in kernels that compile quickly. It is the reference for the other two.
    General,
    /// For a software driver: a block of pixels for each invocation.
    Cpu,
    /// For a GPU: parallel binning, and a workgroup for each tile.
    Gpu,
    /// The path that draws fastest on this adapter, from the first frame on, however long it takes to compile.
    Fastest,
}

impl RenderPath {
    /// Every path, without [`Self::Auto`] and [`Self::Fastest`], which choose among them.
    pub const ALL: &[Self] = &[Self::General, Self::Cpu, Self::Gpu];

    /// The name in lower case, as [`FromStr`] reads it.
    pub fn name(self) -> &'static str {
        match self {
            Self::Auto => "auto",
            Self::General => "general",
            Self::Cpu => "cpu",
            Self::Gpu => "gpu",
            Self::Fastest => "fastest",
        }
    }

    pub(super) fn from_env() -> Result<Self> {
        let name = std::env::var_os("ZRASTER_PATH").filter(|name| !name.is_empty());
        let parsed = name.map_or(Ok(Self::Auto), |name| name.to_string_lossy().parse());
        parsed.map_err(|error| invalid_argument!("in ZRASTER_PATH, {error}"))
    }
}

impl fmt::Display for RenderPath {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.pad(self.name())
    }
}

impl FromStr for RenderPath {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self> {
        let mut paths = Self::ALL.iter().chain([&Self::Auto, &Self::Fastest]);
        paths.find(|path| path.name().eq_ignore_ascii_case(name)).copied().ok_or_else(|| {
            invalid_argument!("{name:?} is no path; choose auto, fastest, general, cpu or gpu")
        })
    }
}
