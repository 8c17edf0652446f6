//! Random programs mean the same on every machine. `docs/testing.md` describes the long mode.

mod case;
mod census;
mod exhaustive;
mod generate;
mod host;
mod laws;
mod rust;
mod tape;

use std::collections::HashSet;
use std::time::{Duration, Instant};

use case::Case;
use census::Census;
use generate::Family;
use generate::Values::{self, Data, Scalars};
use laws::Laws;
use tape::Tape;

const PROGRAMS: u64 = if cfg!(debug_assertions) { 200 } else { 8000 };
const SHRINKING_TIME: Duration = Duration::from_secs(10);

#[test]
fn typed_programs() {
    explore(Family::Typed, Scalars, 500).expect(&[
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
    explore(Family::Choosing, Scalars, 60).expect(&[
        ("value", 300),
        ("no-result", 5),
        ("several paths", 50),
    ]);
}

#[test]
fn untyped_programs() {
    explore(Family::Untyped, Scalars, 420).expect(&[
        ("value", 300),
        ("stuck", 50),
        ("took steps", 300),
    ]);
}

#[test]
fn programs_that_make_garbage() {
    explore(Family::Garbage, Scalars, 17).expect(&[("value", 150), ("took steps", 500)]);
}

#[test]
fn wide_frames() {
    explore(Family::Wide, Scalars, 1).expect(&[("printed", 300)]);
}

#[test]
fn long_functions() {
    explore(Family::Long, Scalars, 0).expect(&[("printed", 300)]);
}

#[test]
fn runs_that_move_to_native_code() {
    let moves = if cfg!(feature = "jit") { 500 } else { 0 };
    explore(Family::Hot, Scalars, 2).expect(&[("moved to jit", moves)]);
}

#[test]
fn typed_programs_with_data() {
    explore(Family::Typed, Data, 200).expect(&[
        ("value", 350),
        ("exception", 50),
        ("fuel", 10),
        ("took steps", 400),
        ("printed", 500),
        ("decided by values", 200),
    ]);
}

#[test]
fn programs_that_choose_with_data() {
    explore(Family::Choosing, Data, 30).expect(&[("value", 250), ("several paths", 30)]);
}

#[test]
fn untyped_programs_with_data() {
    explore(Family::Untyped, Data, 80).expect(&[("value", 250), ("stuck", 30)]);
}

#[test]
fn programs_that_make_garbage_of_data() {
    explore(Family::Garbage, Data, 10).expect(&[("value", 100), ("took steps", 400)]);
}

#[test]
#[cfg_attr(debug_assertions, ignore = "slow unless optimised")]
fn large_and_hot_programs_with_data() {
    explore(Family::Wide, Data, 0).expect(&[("printed", 200)]);
    explore(Family::Hot, Data, 2).expect(&[("printed", 300)]);
}

#[test]
fn the_generator_calls_the_whole_library() {
    let tapes = (0..200).map(|seed| Case::new(Family::Typed, Scalars, &mut Tape::seeded(seed)));
    let scalar: String = tapes.map(|case| case.text).collect();
    let texts = [generate::RECIPES, &scalar];
    let words =
        texts.iter().flat_map(|text| text.split(|c: char| !c.is_alphanumeric() && c != '_'));
    let words: HashSet<&str> = words.collect();
    let names = stackwell_front::library::public().map(|function| function.name);
    assert_eq!(names.filter(|name| !words.contains(name)).collect::<Vec<_>>(), [""; 0]);
}

#[test]
fn a_failing_case_shrinks_to_its_cause() {
    let size_if_failing = |tape: &mut Tape| {
        let text = Case::new(Family::Typed, Scalars, tape).text;
        text.contains("wrapping_mul").then_some(text.len())
    };
    let mut tapes = (0..).map(Tape::seeded);
    let large = tapes.find_map(|mut tape| (size_if_failing(&mut tape)? > 1000).then_some(tape));
    let small =
        Case::new(Family::Typed, Scalars, &mut large.unwrap().shrink(size_if_failing, || true))
            .text;
    assert!(small.contains("wrapping_mul") && small.len() < 150, "{small}");
}

/// Checks `share` thousandths of the programs asked for, and a few more.
fn explore(family: Family, values: Values, share: u64) -> Census {
    let (programs, first) = (setting("STACKWELL_PROGRAMS", PROGRAMS), setting("STACKWELL_SEED", 0));
    let count = programs * share / 1000 + 4 + programs / 5000;
    let (loader, period) = (host::loader(), setting("STACKWELL_THOROUGH", 1));
    let (mut thorough, mut rest) = (Census::default(), Census::default());
    for seed in first..first + count {
        let (laws, census) = match (seed - first) % period {
            0 => (Laws::All, &mut thorough),
            _ => (Laws::Interpreted, &mut rest),
        };
        let mut tape = Tape::seeded(seed ^ (family as u64) << 56 ^ (values as u64) << 55);
        let Err(breach) = laws::check(&Case::new(family, values, &mut tape), laws, &loader, census)
        else {
            continue;
        };
        let mut smallest = String::new();
        let mut fails = |tape: &mut Tape| {
            let case = Case::new(family, values, tape);
            let again = laws::check(&case, laws, &loader, census).err()?;
            smallest = format!("{}\n\n{}", case.text, again.evidence);
            (again.law == breach.law).then_some(case.text.len())
        };
        let started = Instant::now();
        let mut shrunk = tape.shrink(&mut fails, || started.elapsed() < SHRINKING_TIME);
        fails(&mut shrunk);
        panic!("it is false that {}, with STACKWELL_SEED={seed}:\n\n{smallest}", breach.law);
    }
    println!(
        "{count} {family:?} programs with {values:?}: {thorough:?}, and with fewer laws {rest:?}"
    );
    thorough
}

fn setting(name: &str, default: u64) -> u64 {
    std::env::var(name).map_or(default, |text| text.parse().expect("a number"))
}
