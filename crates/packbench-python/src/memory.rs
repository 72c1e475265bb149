//! Refuses to pack or solve what does not fit in memory, since a failed allocation would end the interpreter.

use packbench::Bytes;
use packbench::embed::bad_value;
use packbench_machine::MemoryLimits;
use packbench_sweep::keys;
use packbench_sweep::values::parse_word;
use pyo3::prelude::*;

use crate::call::value_error;

/// Finding the limits takes longer than packing a short instance, so less work than this goes unchecked.
const CHECKED_FROM: u64 = 8 << 20;

pub struct MemoryCheck {
    given: Option<Bytes>,
}

impl MemoryCheck {
    pub fn new(memory: Option<&str>) -> PyResult<Self> {
        let given =
            memory.map(parse_word).transpose().map_err(|error| value_error(bad_value("memory", error)))?;
        Ok(Self { given })
    }

    pub fn confirm(&self, bytes: u64) -> PyResult<()> {
        if bytes < CHECKED_FROM {
            return Ok(());
        }
        let checked = MemoryLimits::find(self.given).check(bytes);
        checked.map_err(|shortage| value_error(keys::as_keywords(&format!("the instance {shortage}"))))
    }
}
