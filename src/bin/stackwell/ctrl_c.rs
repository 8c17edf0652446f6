//! Ctrl-C cancels the run. A second one ends the process, in case that was not enough.

use std::sync::OnceLock;

use stackwell::Handle;

/// The exit code of a process that SIGINT ends.
const INTERRUPTED: i32 = 130;

static HANDLE: OnceLock<Handle> = OnceLock::new();

/// The handle that Ctrl-C cancels. If no handler can be set, Ctrl-C still ends the process.
pub fn handle() -> &'static Handle {
    HANDLE.get_or_init(|| {
        listen();
        Handle::new()
    })
}

/// Says whether there was anything left to cancel. It only reads and writes atomics.
fn cancel() -> bool {
    HANDLE.get().filter(|handle| !handle.is_cancelled()).inspect(|handle| handle.cancel()).is_some()
}

/// The handler does the work itself, so that it needs no thread.
#[cfg(unix)]
fn listen() {
    extern "C" fn on_signal(_: libc::c_int) {
        if !cancel() {
            // SAFETY: a signal handler may call `_exit`.
            unsafe { libc::_exit(INTERRUPTED) }
        }
    }
    // SAFETY: the handler takes no lock and allocates nothing, so it may interrupt anything.
    unsafe { libc::signal(libc::SIGINT, on_signal as *const () as libc::sighandler_t) };
}

#[cfg(windows)]
fn listen() {
    let on_signal = || {
        if !cancel() {
            std::process::exit(INTERRUPTED);
        }
    };
    // `ctrlc` takes the signal before it starts the thread that is to act on it.
    if std::thread::Builder::new().spawn(|| ()).is_ok() {
        let _ = ctrlc::set_handler(on_signal);
    }
}
