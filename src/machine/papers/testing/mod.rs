//! What the tests of the papers' correctness equations share.

mod observe;
mod term;

pub(crate) use observe::{FUEL, Log, effects_of_eval_then};
pub(crate) use term::{Term, interrupt_terms, terms};

use proptest::test_runner::{Config, RngSeed};

use crate::{Loader, Script};

/// The same cases on every run. `PROPTEST_CASES` asks for more of them.
pub(crate) fn seeded() -> Config {
    let cases = Config::default().cases.max(768);
    Config { cases, rng_seed: RngSeed::Fixed(2020), failure_persistence: None, ..Config::default() }
}

pub(crate) fn load(term: &Term) -> Script {
    Loader::new().untyped().script(&term.to_string()).unwrap_or_else(|error| panic!("{error}"))
}
