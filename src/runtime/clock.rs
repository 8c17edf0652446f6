//! The time. `wasm32-unknown-unknown` has no clock of its own, so there the host lends one.

cfg_select! {
    all(target_family = "wasm", target_os = "unknown") => {
        use std::sync::OnceLock;
        use std::time::Duration;

        static CLOCK: OnceLock<fn() -> Duration> = OnceLock::new();

        /// Gives the library a clock: the time since any fixed moment. Only the first call counts.
        ///
        /// Until then, a run with a [timeout](crate::Limits::timeout) is out of time from its start,
        /// and a comparison's times are zero.
        pub fn set_clock(now: fn() -> Duration) {
            CLOCK.get_or_init(|| now);
        }

        #[derive(Clone, Copy, Debug, PartialEq, PartialOrd)]
        pub(crate) struct Instant(Duration);

        impl Instant {
            pub(crate) fn now() -> Instant {
                Instant(CLOCK.get().map_or(Duration::ZERO, |now| now()))
            }

            pub(crate) fn checked_add(self, time: Duration) -> Option<Instant> {
                // A deadline that no clock could reach would be a limit that does not hold.
                if CLOCK.get().is_some() { self.0.checked_add(time).map(Instant) } else { Some(self) }
            }

            pub(crate) fn elapsed(self) -> Duration {
                Instant::now().0.saturating_sub(self.0)
            }
        }
    }
    _ => {
        pub(crate) use std::time::Instant;
    }
}
