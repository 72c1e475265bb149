//! Reads what criterion has estimated. It offers that in files only.

use std::path::{Path, PathBuf};
use std::time::SystemTime;

/// Criterion cuts longer names of folders.
const LONGEST_NAME: usize = 64;

/// Where criterion keeps its results.
pub fn home() -> PathBuf {
    let default = || Path::new(env!("CARGO_TARGET_TMPDIR")).with_file_name("criterion");
    std::env::var_os("CRITERION_HOME").map_or_else(default, PathBuf::from)
}

/// The file with the latest estimates of one benchmark.
pub struct Estimates(PathBuf);

impl Estimates {
    pub fn of(group: &str, id: &str) -> Self {
        Self(home().join(folder_name(group)).join(folder_name(id)).join("new/estimates.json"))
    }

    pub fn written(&self) -> Option<SystemTime> {
        self.0.metadata().ok()?.modified().ok()
    }

    /// The time of an iteration as criterion prints it: the slope if there is one, and else the mean.
    pub fn seconds(&self) -> f64 {
        let text = std::fs::read(&self.0).expect("criterion wrote it");
        let all: serde_json::Value = serde_json::from_slice(&text).expect("criterion writes JSON");
        let nanoseconds = |statistic: &str| all[statistic]["point_estimate"].as_f64();
        nanoseconds("slope").or(nanoseconds("mean")).expect("there is always a mean") / 1e9
    }
}

fn folder_name(name: &str) -> String {
    assert!(name.len() <= LONGEST_NAME, "the name {name} is too long");
    name.replace(['?', '"', '/', '\\', '*', '<', '>', ':', '|', '^'], "_")
}
