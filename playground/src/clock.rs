//! The page's clock. With no threads, looking at it is also what delivers an interrupt.

use std::cell::RefCell;
use std::time::Duration;

use stackwell::Handle;

thread_local! {
    static ALARM: RefCell<Option<(Duration, Handle)>> = const { RefCell::new(None) };
}

#[link(wasm_import_module = "page")]
unsafe extern "C" {
    safe fn milliseconds() -> f64;
}

pub fn install() {
    ALARM.set(None);
    #[cfg(target_family = "wasm")]
    stackwell::set_clock(now);
}

/// A handle that interrupts after `delay`, if its run has a timeout and so looks at the clock.
pub fn alarm(delay: Duration) -> Handle {
    let handle = Handle::new();
    ALARM.set(Some((now() + delay, handle.clone())));
    handle
}

fn now() -> Duration {
    let now = Duration::from_secs_f64(milliseconds() / 1000.0);
    if let Some((_, handle)) = ALARM.with_borrow_mut(|alarm| alarm.take_if(|(at, _)| *at <= now)) {
        handle.interrupt();
    }
    now
}
