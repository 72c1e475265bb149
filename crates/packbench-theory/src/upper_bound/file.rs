//! A certificate of an upper bound as JSON.

use serde::Deserialize;
use serde_json::Value;
use serde_json::value::RawValue;

use super::UpperCertificate;
use super::case::Cell;
use crate::certificate::file::{FileError, fraction, item_limit, parse};

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct StoredCertificate {
    algo: String,
    k: Value,
    ratio: String,
    denominator: u64,
    grid: Vec<u64>,
    heads_above: u64,
    tree: Box<RawValue>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct StoredNode<'a> {
    #[serde(borrow)]
    weights: Option<&'a RawValue>,
    split: Option<&'a RawValue>,
    cut: Option<&'a RawValue>,
    then: Option<&'a RawValue>,
}

impl UpperCertificate {
    /// Whether the text has a key that only this kind of certificate has. It need not be valid JSON.
    pub fn is_kind_of(bytes: &[u8]) -> bool {
        bytes.windows(6).any(|word| word == br#""tree""# || word == br#""grid""#)
    }

    /// Reads one, and checks only its form.
    pub fn from_json(bytes: &[u8]) -> Result<Self, FileError> {
        let StoredCertificate { algo, k, ratio, denominator, grid, heads_above, tree } = parse(bytes)?;
        // Each level reads all below it again, so the depth is checked first, in one pass.
        if depth_of(&tree) > MAX_DEPTH {
            return Err(FileError(format!("the tree is more than {MAX_DEPTH} nodes deep")));
        }
        if algo != "mm" {
            let algo = algo.escape_debug();
            return Err(FileError(format!(
                "algo '{algo}' has no upper bound that can be certified; only mm has"
            )));
        }
        let k = item_limit(&k)?;
        if k.get() == Some(1) {
            return Err(FileError("k must be at least 2 for an upper bound".to_owned()));
        }
        Ok(Self { k, ratio: fraction("ratio", &ratio)?, denominator, grid, heads_above, tree })
    }
}

const MAX_DEPTH: usize = 256;

/// The most nodes above any node.
fn depth_of(tree: &RawValue) -> usize {
    let mut depth: usize = 0;
    let mut deepest = 0;
    let mut is_in_string = false;
    let mut bytes = tree.get().bytes();
    while let Some(byte) = bytes.next() {
        match byte {
            b'\\' => _ = bytes.next(),
            b'"' => is_in_string = !is_in_string,
            b'{' if !is_in_string => {
                deepest = deepest.max(depth);
                depth += 1;
            }
            b'}' if !is_in_string => depth -= 1,
            _ => {}
        }
    }
    deepest
}

/// One level of the tree. It is read a level at a time, since trees are deeper than serde_json lets a value be.
pub(super) enum Node<'a> {
    Leaf(Vec<u32>),
    Split(Cell, [&'a RawValue; 2]),
    Cut(Cell, [&'a RawValue; 2]),
}

fn value_of<'a, T: Deserialize<'a>>(text: &'a RawValue, or_else: &'static str) -> Result<T, &'static str> {
    serde_json::from_str(text.get()).map_err(|_| or_else)
}

impl<'a> Node<'a> {
    pub fn read(text: &'a RawValue) -> Result<Self, &'static str> {
        const KEYS: &str = "a node must have the key weights, or split and then, or cut and then";
        let cell = |text| value_of(text, "a cell must be the numbers of two bands");
        let children = |text| value_of(text, "then must be a list of two nodes");
        match value_of(text, KEYS)? {
            StoredNode { weights: Some(weights), split: None, cut: None, then: None } => {
                value_of(weights, "weights must be a list of whole numbers from 0 to 4294967295")
                    .map(Self::Leaf)
            }
            StoredNode { weights: None, split: Some(at), cut: None, then: Some(then) } => {
                Ok(Self::Split(cell(at)?, children(then)?))
            }
            StoredNode { weights: None, split: None, cut: Some(at), then: Some(then) } => {
                Ok(Self::Cut(cell(at)?, children(then)?))
            }
            _ => Err(KEYS),
        }
    }
}
