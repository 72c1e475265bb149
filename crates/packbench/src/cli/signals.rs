//! What Ctrl-C and SIGTERM do: ask long work to stop, or end the process without a temporary file left.

use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use signal_hook::consts::{SIGINT, SIGTERM};

use crate::Error;

fn deaf(error: std::io::Error) -> Error {
    Error::Failed(format!("cannot listen for signals: {error}"))
}

/// Unheard, a limit on file size kills the process. Heard, it is an error like a full disk.
fn hear_of_full_files() -> Result<(), Error> {
    #[cfg(unix)]
    signal_hook::flag::register(signal_hook::consts::SIGXFSZ, Arc::default()).map_err(deaf)?;
    Ok(())
}

/// A flag that the signals raise from now on, in place of ending the process.
pub fn stop_flag() -> Result<Arc<AtomicBool>, Error> {
    let stop = Arc::<AtomicBool>::default();
    for signal in [SIGINT, SIGTERM] {
        signal_hook::flag::register(signal, Arc::clone(&stop)).map_err(deaf)?;
    }
    hear_of_full_files().map(|()| stop)
}

/// From now on the signals remove the unfinished files before they end the process.
pub fn clean_up_on_signal() -> Result<(), Error> {
    #[cfg(unix)]
    {
        let mut signals = signal_hook::iterator::Signals::new([SIGINT, SIGTERM]).map_err(deaf)?;
        let listen = move || {
            for signal in signals.forever() {
                packbench_output::Draft::discard_all(|| {
                    drop(signal_hook::low_level::emulate_default_handler(signal))
                });
            }
        };
        std::thread::Builder::new().spawn(listen).map_err(deaf)?;
    }
    hear_of_full_files()
}
