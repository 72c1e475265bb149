//! What Ctrl-C and SIGTERM do: ask long work to stop, or end the process without a temporary file left.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use signal_hook::consts::{SIGINT, SIGTERM};

use crate::Error;

/// Who listens for the signals.
enum Listener {
    /// The command. Its handlers can never be removed again.
    Command,
    /// A program that goes on after the command, and calls [`stop_command`]. With the flag of the work under way.
    Host(Option<Arc<AtomicBool>>),
}

fn listener() -> MutexGuard<'static, Listener> {
    static LISTENER: Mutex<Listener> = Mutex::new(Listener::Command);
    LISTENER.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Leaves the signals to the caller, for the next command.
pub fn host_signals() {
    *listener() = Listener::Host(None);
}

/// Asks the command to stop, and says whether it will. If not, its unfinished files are removed, and the caller must
/// end the process.
pub fn stop_command() -> bool {
    if let Listener::Host(Some(stop)) = &*listener() {
        stop.store(true, Ordering::Relaxed);
        return true;
    }
    packbench_output::Draft::discard_all(|| ());
    false
}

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
    if let Listener::Host(flag) = &mut *listener() {
        *flag = Some(Arc::clone(&stop));
        return Ok(stop);
    }
    for signal in [SIGINT, SIGTERM] {
        signal_hook::flag::register(signal, Arc::clone(&stop)).map_err(deaf)?;
    }
    hear_of_full_files().map(|()| stop)
}

/// From now on the signals remove the unfinished files before they end the process.
pub fn clean_up_on_signal() -> Result<(), Error> {
    if let Listener::Host(_) = *listener() {
        return Ok(());
    }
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
