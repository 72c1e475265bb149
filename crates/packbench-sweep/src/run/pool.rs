//! Scratch space that is lent to whichever thread needs it next.

use std::sync::{Mutex, PoisonError};

pub struct Pool<T>(Mutex<Vec<T>>);

impl<T> Default for Pool<T> {
    fn default() -> Self {
        Self(Mutex::default())
    }
}

impl<T> Pool<T> {
    /// What was lent to a job that failed may be half used, so it is not taken back.
    pub fn lend<R, E>(
        &self,
        make: impl FnOnce() -> T,
        job: impl FnOnce(&mut T) -> Result<R, E>,
    ) -> Result<R, E> {
        let spares = || self.0.lock().unwrap_or_else(PoisonError::into_inner);
        let spare = spares().pop();
        let mut lent = spare.unwrap_or_else(make);
        let result = job(&mut lent)?;
        spares().push(lent);
        Ok(result)
    }
}
