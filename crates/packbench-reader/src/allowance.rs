//! The memory that reading may take. Under a cgroup's limit no allocation fails: the process is killed later.

use super::error::Fault;

pub struct Allowance {
    all: u64,
    left: u64,
}

impl Allowance {
    /// `None` is no limit.
    pub fn new(bytes: Option<u64>) -> Self {
        let all = bytes.unwrap_or(u64::MAX);
        Self { all, left: all }
    }

    pub fn left(&self) -> u64 {
        self.left
    }

    #[inline]
    pub fn spend(&mut self, bytes: u64) -> Result<(), Fault> {
        self.left = self.left.checked_sub(bytes).ok_or_else(|| self.exhausted())?;
        Ok(())
    }

    #[cold]
    fn exhausted(&self) -> Fault {
        let megabytes = self.all / 1_000_000;
        Fault::new(format!(
            "reading it needs more memory than the {megabytes} MB that are available; --memory sets another limit"
        ))
    }
}
