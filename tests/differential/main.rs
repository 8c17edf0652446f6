//! Random programs mean the same on every machine. `docs/testing.md` describes the long mode.

mod case;
mod census;
mod generate;
mod host;
mod laws;
mod tape;

use std::time::{Duration, Instant};

use case::Case;
use census::Census;
use generate::Family;
use tape::Tape;

const PROGRAMS: u64 = if cfg!(debug_assertions) { 1000 } else { 20_000 };
const SHRINKING_TIME: Duration = Duration::from_secs(10);

#[test]
fn typed_programs() {
    explore(Family::Typed, 500).expect(&[
        ("value", 400),
        ("exception", 50),
        ("overflow", 10),
        ("fuel", 20),
        ("depth", 10),
        ("cancelled", 10),
        ("interrupted", 2),
        ("took steps", 400),
        ("printed", 500),
        ("called the host", 20),
        ("vm", 330),
    ]);
}

#[test]
fn programs_that_choose() {
    explore(Family::Choosing, 60).expect(&[
        ("value", 300),
        ("no-result", 5),
        ("several paths", 50),
    ]);
}

#[test]
fn untyped_programs() {
    explore(Family::Untyped, 420).expect(&[("value", 300), ("stuck", 50), ("took steps", 300)]);
}

#[test]
fn programs_that_make_garbage() {
    explore(Family::Garbage, 17).expect(&[("value", 150), ("took steps", 500)]);
}

#[test]
fn wide_frames() {
    explore(Family::Wide, 1).expect(&[("printed", 300)]);
}

#[test]
fn long_functions() {
    explore(Family::Long, 0).expect(&[("printed", 300)]);
}

#[test]
fn runs_that_move_to_native_code() {
    let moves = if cfg!(feature = "jit") { 100 } else { 0 };
    explore(Family::Hot, 2).expect(&[("moved to jit", moves)]);
}

#[test]
fn a_failing_case_shrinks_to_its_cause() {
    let size_if_failing = |tape: &mut Tape| {
        let text = Case::new(Family::Typed, tape).text;
        text.contains("wrapping_mul").then_some(text.len())
    };
    let mut tapes = (0..).map(Tape::seeded);
    let large = tapes.find_map(|mut tape| (size_if_failing(&mut tape)? > 1000).then_some(tape));
    let small = Case::new(Family::Typed, &mut large.unwrap().shrink(size_if_failing, || true)).text;
    assert!(small.contains("wrapping_mul") && small.len() < 150, "{small}");
}

/// Checks `share` thousandths of the programs asked for, and a few more.
fn explore(family: Family, share: u64) -> Census {
    let (programs, first) = (setting("STACKWELL_PROGRAMS", PROGRAMS), setting("STACKWELL_SEED", 0));
    let count = programs * share / 1000 + 4 + programs / 5000;
    let (loader, mut census) = (host::loader(), Census::default());
    for seed in first..first + count {
        let mut tape = Tape::seeded(seed ^ (family as u64) << 56);
        let Err(breach) = laws::check(&Case::new(family, &mut tape), &loader, &mut census) else {
            continue;
        };
        let mut smallest = String::new();
        let mut fails = |tape: &mut Tape| {
            let case = Case::new(family, tape);
            let again = laws::check(&case, &loader, &mut census).err()?;
            smallest = format!("{}\n\n{}", case.text, again.evidence);
            (again.law == breach.law).then_some(case.text.len())
        };
        let started = Instant::now();
        let mut shrunk = tape.shrink(&mut fails, || started.elapsed() < SHRINKING_TIME);
        fails(&mut shrunk);
        panic!("it is false that {}, with STACKWELL_SEED={seed}:\n\n{smallest}", breach.law);
    }
    println!("{count} {family:?} programs: {census:?}");
    census
}

fn setting(name: &str, default: u64) -> u64 {
    std::env::var(name).map_or(default, |text| text.parse().expect("a number"))
}
