//! The one error type of the library. Front ends word it, and choose an exit status or an exception by its kind.

use std::fmt::{self, Display};
use std::path::Path;
use std::sync::Arc;

use crate::{NameError, PackError, Unsuitable};

/// Why something was not done. Where another error is behind it, that is its [`source`](std::error::Error::source).
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs)]
pub enum Error {
    /// No algorithm has that name.
    #[error(transparent)]
    Name(#[from] NameError),
    /// The instance cannot be packed.
    #[error(transparent)]
    Pack(#[from] PackError),
    /// Something that was asked for is wrong. No work was started.
    #[error("{0}")]
    Refused(String),
    /// The work could not be finished.
    #[error("{0}")]
    Failed(String),
    /// A value, a distribution or a file cannot be used. No work was started.
    #[error("{message}")]
    Input {
        message: String,
        #[source]
        cause: Cause,
    },
    /// The system failed to read or write a file.
    #[error("{message}")]
    Io {
        message: String,
        #[source]
        cause: Cause,
    },
    /// An algorithm failed on an instance. The message says on which.
    #[error("{message}")]
    Algorithm {
        message: String,
        #[source]
        cause: PackError,
    },
}

impl From<Unsuitable> for Error {
    fn from(unsuitable: Unsuitable) -> Self {
        Self::Pack(unsuitable.into())
    }
}

impl Error {
    /// Whether the fault is in what was asked for, and did not come up in the work.
    pub fn is_bad_input(&self) -> bool {
        match self {
            Self::Name(_) | Self::Refused(_) | Self::Input { .. } => true,
            Self::Pack(error) => matches!(
                error,
                PackError::ZeroCapacity
                    | PackError::Oversize { .. }
                    | PackError::TooManyItems { .. }
                    | PackError::Unsuitable(_)
            ),
            Self::Failed(_) | Self::Io { .. } | Self::Algorithm { .. } => false,
        }
    }

    /// The first error of type `E` among its sources, such as an [`std::io::Error`] or a heuristic's exception.
    pub fn find_cause<E: std::error::Error + 'static>(&self) -> Option<&E> {
        let first: &dyn std::error::Error = self;
        std::iter::successors(Some(first), |error| error.source()).find_map(|error| error.downcast_ref())
    }

    #[doc(hidden)]
    pub fn input(cause: impl std::error::Error + Send + Sync + 'static) -> Self {
        Self::input_at("", cause)
    }

    /// `place` starts the message, as in `plan.toml, line 3: `.
    #[doc(hidden)]
    pub fn input_at(place: impl Display, cause: impl std::error::Error + Send + Sync + 'static) -> Self {
        Self::Input { message: format!("{place}{cause}"), cause: Cause::new(cause) }
    }

    #[doc(hidden)]
    pub fn cannot(action: &str, path: &Path, cause: std::io::Error) -> Self {
        Self::Io { message: format!("cannot {action} {}: {cause}", path.display()), cause: Cause::new(cause) }
    }

    /// The same error, with the message that `reword` makes of its own. Those of the core's own types stay.
    #[doc(hidden)]
    pub fn reworded(mut self, reword: impl FnOnce(&str) -> String) -> Self {
        match &mut self {
            Self::Name(_) | Self::Pack(_) => {}
            Self::Refused(message)
            | Self::Failed(message)
            | Self::Input { message, .. }
            | Self::Io { message, .. }
            | Self::Algorithm { message, .. } => *message = reword(message),
        }
        self
    }
}

/// An error of any type, which can be cloned and compared. Two are equal if their messages are.
#[derive(Clone, Debug)]
pub struct Cause(Arc<dyn std::error::Error + Send + Sync>);

impl Cause {
    #[doc(hidden)]
    pub fn new(error: impl std::error::Error + Send + Sync + 'static) -> Self {
        Self(Arc::new(error))
    }
}

/// It is no `Error` itself, so that a chain of sources has the error in it, and not this wrapper.
impl std::ops::Deref for Cause {
    type Target = dyn std::error::Error + Send + Sync;

    fn deref(&self) -> &Self::Target {
        &*self.0
    }
}

impl Display for Cause {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}

impl PartialEq for Cause {
    fn eq(&self, other: &Self) -> bool {
        self.to_string() == other.to_string()
    }
}

impl Eq for Cause {}
