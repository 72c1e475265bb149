//! A certificate as JSON.

use std::fmt;

use num_bigint::BigInt;
use num_rational::BigRational;
use packbench_core::{ItemLimit, Limits, Registry};
use serde::Deserialize;
use serde::de::DeserializeOwned;
use serde_json::Value;

use super::{Certificate, PlantedBins, Witness};
use crate::limit::Subject;

/// Reading a fraction takes time that grows with the square of its digits.
const MAX_DIGITS: usize = 100_000;

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct StoredCertificate {
    algo: String,
    k: Value,
    capacity: u128,
    bins: Vec<PlantedBins>,
    limit: String,
}

/// A text is no certificate.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{0}")]
pub struct FileError(pub(crate) String);

fn refuse(cause: &str) -> FileError {
    FileError(cause.to_owned())
}

/// The value of `key`, such as `67/46`.
pub(crate) fn fraction(key: &str, text: &str) -> Result<BigRational, FileError> {
    let whole = |digits: &str| {
        let is_whole = digits.len() <= MAX_DIGITS && digits.bytes().all(|byte| byte.is_ascii_digit());
        is_whole.then(|| digits.parse::<BigInt>().ok())?
    };
    let (above, below) = text.split_once('/').unwrap_or((text, "1"));
    match (whole(above.trim()), whole(below.trim())) {
        (Some(above), Some(below)) if below != BigInt::ZERO => Ok(BigRational::new(above, below)),
        _ => Err(FileError(format!("{key} must be a fraction of whole numbers, such as \"67/46\""))),
    }
}

pub(crate) fn item_limit(k: &Value) -> Result<ItemLimit, FileError> {
    let text = k.as_str().map_or_else(|| k.to_string(), str::to_owned);
    text.parse::<ItemLimit>().map_err(|error| refuse(&error.to_string()))
}

pub(crate) fn parse<T: DeserializeOwned>(bytes: &[u8]) -> Result<T, FileError> {
    let bytes = bytes.strip_prefix("\u{FEFF}".as_bytes()).unwrap_or(bytes);
    if !bytes.trim_ascii_start().starts_with(b"{") {
        return Err(refuse("a certificate is a JSON object in UTF-8, which starts with {"));
    }
    serde_json::from_slice(bytes).map_err(|error| {
        let cause = error.to_string();
        let is_of_number = cause.starts_with("invalid number") || cause.starts_with("expected `,`");
        FileError(if is_of_number { cause + "; numbers must be whole, and not negative" } else { cause })
    })
}

impl Certificate {
    /// Reads one, and checks only its form.
    pub fn from_json(bytes: &[u8]) -> Result<Self, FileError> {
        let StoredCertificate { algo, k, capacity, bins, limit } = parse(bytes)?;
        let subject = Registry::new().find(&algo).ok().as_ref().and_then(Subject::of).ok_or_else(|| {
            refuse(&format!(
                "algo '{}' has no limit that can be certified; {} have",
                algo.escape_debug(),
                Subject::NAMES
            ))
        })?;
        let k = item_limit(&k)?;
        let limit = fraction("limit", &limit)?;
        if capacity == 0 || bins.is_empty() {
            return Err(refuse(if capacity == 0 {
                "the capacity must be positive"
            } else {
                "bins is empty"
            }));
        }
        if let Some(place) = bins.iter().position(|bins| bins.count == 0 || bins.sizes.is_empty()) {
            return Err(refuse(&format!("bins[{place}] must have a positive count and at least one size")));
        }
        Ok(Self { witness: Witness { subject, limits: Limits { capacity, k }, bins }, limit })
    }
}

/// The JSON, with a line for each kind of bin.
impl fmt::Display for Certificate {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Witness { subject, limits: Limits { capacity, k }, bins } = &self.witness;
        let k = k.get().map_or("\"inf\"".to_owned(), |k| k.to_string());
        let line = |PlantedBins { count, sizes }: &PlantedBins| {
            format!("    {{\"count\": {count}, \"sizes\": {sizes:?}}}")
        };
        writeln!(f, "{{\n  \"algo\": \"{}\",\n  \"k\": {k},\n  \"capacity\": {capacity},", subject.name())?;
        writeln!(f, "  \"bins\": [\n{}\n  ],", bins.iter().map(line).collect::<Vec<_>>().join(",\n"))?;
        writeln!(f, "  \"limit\": \"{}/{}\"\n}}", self.limit.numer(), self.limit.denom())
    }
}
