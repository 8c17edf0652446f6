//! What the generated programs did, so that a generator that has gone dull is noticed.

use std::collections::BTreeMap;

use crate::case::Observation;
use crate::host::Event;

#[derive(Debug, Default)]
pub struct Census(BTreeMap<&'static str, u64>);

impl Census {
    pub fn count(&mut self, what: &'static str, happened: bool) {
        *self.0.entry(what).or_default() += u64::from(happened);
    }

    pub fn count_run(&mut self, run: &Observation) {
        let end = &run.ends[0];
        self.count("runs", true);
        self.count(end.stop().map_or("value", |kind| kind.name()), true);
        self.count("took steps", end.steps > 0);
        self.count("printed", run.events.iter().any(|event| matches!(event, Event::Print(_))));
        self.count(
            "called the host",
            run.events.iter().any(|event| matches!(event, Event::Call(_))),
        );
        self.count("interrupted", end.result.as_ref().is_err_and(|stop| stop.1 == "interrupted"));
    }

    /// Requires each thing to have happened so many times in a thousand runs, rounded down.
    pub fn expect(&self, shares: &[(&str, u64)]) {
        for (what, share) in shares {
            let count = self.0.get(what).copied().unwrap_or(0);
            assert!(count >= share * self.0["runs"] / 1000, "too rare: {what}, in {self:?}");
        }
    }
}
