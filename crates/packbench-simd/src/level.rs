//! The instruction set that the kernels use, chosen at run time.

use std::fmt;
use std::str::FromStr;

/// A vector level that this CPU supports. Holding one is the proof of that.
#[derive(Clone, Copy, Debug)]
pub struct Level {
    name: &'static str,
    /// `None` is the scalar path.
    pub token: Option<fearless_simd::Level>,
}

impl Level {
    /// No kernels at all: the algorithms as `packbench-core` has them.
    pub const OFF: Self = Self { name: "off", token: None };

    /// Every level that this CPU supports, best first. The last is [`OFF`](Self::OFF).
    pub fn supported() -> Vec<Self> {
        let mut tokens = Vec::new();
        #[cfg(target_arch = "x86_64")]
        {
            let detected = fearless_simd::Level::new();
            tokens.push(("avx512", detected.as_avx512().map(fearless_simd::Level::Avx512)));
            tokens.push(("avx2", detected.as_avx2().map(fearless_simd::Level::Avx2)));
        }
        tokens.push(("portable", Some(fearless_simd::Level::baseline())));
        let levels =
            tokens.into_iter().filter(|(_, token)| token.is_some()).map(|(name, token)| Self { name, token });
        levels.chain([Self::OFF]).collect()
    }

    /// The best level that this CPU supports.
    pub fn best() -> Self {
        Self::supported()[0]
    }

    /// Lets the compiler use this level's instructions in plain code: in `work` and in all that is inlined into it.
    #[inline(always)]
    pub fn run<R>(self, work: impl FnOnce() -> R) -> R {
        crate::at_level!(self, _simd => work())
    }

    /// AVX2 in place of AVX-512, and else the same level.
    pub(crate) fn without_avx512(self) -> Self {
        #[cfg(target_arch = "x86_64")]
        if let Some(avx2) = self.token.and_then(fearless_simd::Level::as_avx2) {
            return Self { name: "avx2", token: Some(fearless_simd::Level::Avx2(avx2)) };
        }
        self
    }

    pub(crate) fn is_avx512(self) -> bool {
        self.name == "avx512"
    }

    /// Whether it has unsigned comparisons and wide registers, without which some kernels do not pay.
    pub(crate) fn is_wide(self) -> bool {
        self.name.starts_with("avx")
    }
}

impl fmt::Display for Level {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name)
    }
}

/// No level of this CPU has that name.
#[derive(Debug, thiserror::Error)]
#[error("this CPU offers auto, {}", .offered.join(", "))]
pub struct UnknownLevel {
    offered: Vec<&'static str>,
}

impl FromStr for Level {
    type Err = UnknownLevel;

    fn from_str(name: &str) -> Result<Self, UnknownLevel> {
        let levels = Self::supported();
        match levels.iter().find(|level| name == "auto" || level.name == name) {
            Some(&level) => Ok(level),
            None => Err(UnknownLevel { offered: levels.iter().map(|level| level.name).collect() }),
        }
    }
}

/// Compiles `$body` for each level, and runs the one for `$level`. All that it calls must be
/// `#[inline(always)]`, or it is compiled without the level's instructions.
#[macro_export]
macro_rules! at_level {
    ($level:expr, $simd:ident => $body:expr) => {{
        use fearless_simd::Simd;
        match $level.token.unwrap_or(fearless_simd::Level::baseline()) {
            #[cfg(target_arch = "x86_64")]
            fearless_simd::Level::Avx512($simd) => $simd.vectorize(
                #[inline(always)]
                || $body,
            ),
            #[cfg(target_arch = "x86_64")]
            fearless_simd::Level::Avx2($simd) => $simd.vectorize(
                #[inline(always)]
                || $body,
            ),
            _ => {
                let $simd = $crate::portable();
                $simd.vectorize(
                    #[inline(always)]
                    || $body,
                )
            }
        }
    }};
}
pub(crate) use at_level;

/// The vectors that every CPU of this kind has.
#[cfg(target_arch = "x86_64")]
pub fn portable() -> impl fearless_simd::Simd {
    fearless_simd::Level::baseline().as_sse2().expect("every x86-64 CPU has SSE2")
}

/// The vectors that every CPU of this kind has.
#[cfg(target_arch = "aarch64")]
pub fn portable() -> impl fearless_simd::Simd {
    fearless_simd::Level::baseline().as_neon().expect("every AArch64 CPU has NEON")
}

/// The vectors that every CPU of this kind has.
#[cfg(not(any(target_arch = "x86_64", target_arch = "aarch64")))]
pub fn portable() -> impl fearless_simd::Simd {
    fearless_simd::Fallback::new()
}
