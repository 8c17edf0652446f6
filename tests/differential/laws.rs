//! What must hold of every case.

use std::panic::{AssertUnwindSafe, catch_unwind};

use stackwell::code::Target;
use stackwell::{Effect, Limits, Loader, Machine, Script, StopKind};

use crate::case::{AMPLE_MEMORY, Case, Observation, Setting};
use crate::census::Census;
use crate::generate::{Family, Values, needs_types};
use crate::host::{Event, compiling};

/// A law that a case breaks. Shrinking keeps to the same `law`.
pub struct Breach {
    pub law: String,
    pub evidence: String,
}

type Verdict = Result<(), Breach>;
type Observe = fn(&Setting, &Script) -> Observation;

/// How much is checked of a case.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Laws {
    All,
    /// Only that the interpreters agree and types are sound, which takes a tenth of the time.
    Interpreted,
}

pub fn check(case: &Case, laws: Laws, loader: &Loader, census: &mut Census) -> Verdict {
    let check = || check_laws(case, laws, loader, census);
    catch_unwind(AssertUnwindSafe(check)).unwrap_or_else(|panic| {
        let evidence = panic.downcast_ref::<String>().cloned().unwrap_or_default();
        Err(Breach { law: "nothing panics".to_owned(), evidence })
    })
}

fn check_laws(case: &Case, laws: Laws, loader: &Loader, census: &mut Census) -> Verdict {
    let load = |loader: &Loader| {
        let law = "the program is accepted".to_owned();
        loader.script(&case.text).map_err(|error| Breach { law, evidence: error.to_string() })
    };
    let untyped = || load(&loader.clone().untyped());
    let is_typed = case.family != Family::Untyped;
    let script = if is_typed { load(loader)? } else { untyped()? };
    let eval = script.on(Machine::Eval).expect("`eval` runs anything");
    let expected: Vec<_> = case.settings.iter().map(|setting| setting.run(&eval)).collect();
    let compare = |name: &str, other: &Script| {
        let mut runs = case.settings.iter().zip(&expected);
        runs.try_for_each(|(setting, wanted)| {
            agree(name, other, &eval, setting, wanted, Setting::run)
        })
    };
    if laws == Laws::All {
        // Before `jit` is asked for, since `auto` would then start there.
        compiling(&script, || compare("auto", &script))?;
        census.count("moved to jit", script.machine() == Machine::Jit);
    }
    let chooses = script.effects().contains(Effect::Chooses);
    for &machine in Machine::ALL[1..].iter().filter(|&&it| laws == Laws::All || it != Machine::Jit)
    {
        match script.on(machine) {
            Ok(on_machine) => compare(machine.name(), &on_machine)?,
            Err(_) if chooses && matches!(machine, Machine::Vm | Machine::Jit) => continue,
            Err(refusal) => require(false, "the machine accepts it", || refusal.to_string())?,
        }
        census.count(machine.name(), true);
    }
    for (setting, run) in case.settings.iter().zip(&expected) {
        census.count_run(run);
        if is_typed {
            types_are_sound(&script, setting, run)?;
        }
    }
    if laws == Laws::Interpreted {
        return Ok(());
    }
    if chooses && case.text.contains("choose") {
        searches_agree(&script, &eval, &case.settings[0], census)?;
    }
    if case.text.len().is_multiple_of(8) && case.text.len() < 2000 && case.family != Family::Hot {
        tools_agree(&script, &case.settings[0])?;
    }
    if is_typed {
        compare("the untyped mode", &untyped()?)?;
        if case.values == Values::Data {
            values_decide_as_types_do(case, loader, &expected[0], census)?;
        }
        ends_unless_it_diverges(&script, &case.settings[0], &expected[0])?;
        let steps = expected[0].ends.first().map_or(0, |end| end.steps);
        if cfg!(feature = "jit") && !chooses && steps > 2 {
            moves_at_any_step(case, loader, case.text.len() as u64 % steps.min(1000))?;
        }
    }
    Ok(())
}

/// A run looks for native code between batches of steps. This puts loops before the program, so
/// that the code appears in the second batch, and that batch ends after `step` of the program's own.
fn moves_at_any_step(case: &Case, loader: &Loader, step: u64) -> Verdict {
    const BATCH: u64 = 2048;
    let (before, after) = (BATCH + 1, BATCH - 1 - step);
    let lead = format!("for _ in 0..{before} {{}} compile_now(); for _ in 0..{after} {{}}");
    let script = loader.script(&format!("{lead}\n{}", case.text)).expect("it was accepted alone");
    let eval = script.on(Machine::Eval).expect("`eval` runs anything");
    let first = &case.settings[0];
    // The frames that wait on `vm` must keep their values through native code's collections.
    let fuel = first.fuel + before + after;
    let setting = Setting { fuel, collects_always: true, ..first.clone() };
    let expected = setting.run(&eval);
    compiling(&script, || {
        agree("a run that moves", &script, &eval, &setting, &expected, Setting::run)
    })
}

/// A program that has no types chooses each method by its receiver, as it runs.
fn values_decide_as_types_do(
    case: &Case,
    loader: &Loader,
    expected: &Observation,
    census: &mut Census,
) -> Verdict {
    if needs_types(&case.text) {
        return Ok(());
    }
    let lead = "if false { 1 + true; }\n";
    let law = "the program is accepted without types".to_owned();
    let script = (loader.clone().untyped().script(&format!("{lead}{}", case.text)))
        .map_err(|error| Breach { law, evidence: error.to_string() })?;
    let (setting, eval) = (&case.settings[0], script.on(Machine::Eval).expect("it runs anything"));
    let actual = setting.run(&eval);
    let is_short = [expected, &actual].iter().any(|run| run.stops_with(StopKind::Memory));
    census.count("decided by values", !is_short);
    require(
        is_short || actual.unplaced() == expected.unplaced(),
        "values decide as types do",
        || format!("{setting:?}\ntyped: {expected}\nuntyped: {actual}"),
    )
}

/// Every listing can be written, a traced run is the same run, and a comparison finds no fault.
fn tools_agree(script: &Script, setting: &Setting) -> Verdict {
    for target in
        [Target::Tree, Target::Graph, Target::Stack, Target::Register, Target::Vm, Target::Dot]
    {
        // Code with no labels may be too large to show, which is then said.
        let Ok(listing) = script.listing(target) else { continue };
        let is_closed = |line: &str| {
            line.replace("\\\\", "").replace("\\\"", "").matches('"').count().is_multiple_of(2)
        };
        require(!listing.is_empty() && listing.lines().all(is_closed), "text stays text", || {
            listing.clone()
        })?;
    }
    for machine in [Machine::Tree, Machine::Stack, Machine::Register] {
        let script = script.on(machine).expect("it runs anything");
        let (traced, plain) = (setting.trace(&script), setting.run(&script));
        require(
            traced == plain || plain.stops_with(StopKind::Memory),
            "a trace changes nothing",
            || format!("{setting:?}\n{machine}: {plain}\ntraced: {traced}"),
        )?;
    }
    let limits = Limits::new().fuel(setting.fuel).max_depth(setting.depth).max_memory(AMPLE_MEMORY);
    let comparison = script.compare(&setting.inputs, setting.temper.state, &limits.max_paths(12));
    let mut stops = comparison.entrants().iter().filter_map(|entrant| entrant.result().err());
    let is_short = stops.any(|stop| stop.kind() == StopKind::Memory);
    require(is_short || comparison.agrees(), "a comparison agrees", || format!("{comparison:?}"))
}

fn searches_agree(
    script: &Script,
    eval: &Script,
    setting: &Setting,
    census: &mut Census,
) -> Verdict {
    let expected = setting.search(eval);
    census.count("several paths", expected.ends.len() > 1);
    [Machine::Tree, Machine::Stack, Machine::Register].into_iter().try_for_each(|machine| {
        let (name, other) =
            (format!("a search on {machine}"), script.on(machine).expect("it can search"));
        agree(&name, &other, eval, setting, &expected, Setting::search)
    })
}

fn agree(
    name: &str,
    script: &Script,
    eval: &Script,
    setting: &Setting,
    expected: &Observation,
    observe: Observe,
) -> Verdict {
    let actual = observe(setting, script);
    // Machines count memory only roughly alike, so one may stop early, but not with plenty to spare.
    let is_excused = || {
        let with_less =
            || observe(&Setting { memory: setting.memory / 16, ..setting.clone() }, eval);
        let is_short = |run: &Observation| run.stops_with(StopKind::Memory);
        let may_be_short = || setting.memory < AMPLE_MEMORY || is_short(&with_less());
        let same_so_far = actual.events.iter().zip(&expected.events).all(|(a, b)| a == b);
        (same_so_far || script.effects().contains(Effect::Chooses))
            && (is_short(expected) || (is_short(&actual) && may_be_short()))
    };
    require(actual == *expected || is_excused(), &format!("{name} agrees with eval"), || {
        format!("{setting:?}\neval: {expected}\n{name}: {actual}")
    })
}

fn types_are_sound(script: &Script, setting: &Setting, run: &Observation) -> Verdict {
    let evidence = || format!("{setting:?}\neffects: {}\neval: {run}", script.effects());
    let did = |test: fn(&Event) -> bool| run.events.iter().any(test);
    let seen = [
        (Effect::Throws, run.stops_with(StopKind::Exception)),
        (Effect::Prints, did(|event| matches!(event, Event::Print(_)))),
        (Effect::State, did(|event| matches!(event, Event::Get | Event::Set(_)))),
        (Effect::Chooses, run.stops_with(StopKind::NoResult)),
    ];
    for (effect, happened) in seen {
        let is_foreseen = !happened || script.effects().contains(effect);
        require(is_foreseen, "every effect is foreseen", evidence)?;
    }
    // The one way that the manual allows: a key is removed while its entry is in use.
    let mut stops = run.ends.iter().filter_map(|end| end.result.as_ref().err());
    let is_stuck =
        stops.any(|(kind, why, _)| *kind == StopKind::Stuck && why != "the entry is gone");
    require(!is_stuck, "a typed program is never stuck", evidence)
}

/// Composing closures in a `for` can take 2ⁿ steps and still end. Without `while` or `loop`, only
/// ever deeper calls could go on for ever, so running out of fuel then proves nothing.
fn ends_unless_it_diverges(script: &Script, setting: &Setting, run: &Observation) -> Verdict {
    let has_loop = ["while", "loop"].iter().any(|keyword| script.text().contains(keyword));
    let (fuel, depth) = (StopKind::Fuel, StopKind::Depth);
    if script.effects().contains(Effect::Diverges)
        || !(run.stops_with(fuel) || run.stops_with(depth))
    {
        return Ok(());
    }
    let generous = Setting { fuel: 5_000_000, depth: 2000, ..setting.clone() };
    let run = generous.run(script);
    let is_endless = run.stops_with(depth) || (has_loop && run.stops_with(fuel));
    require(!is_endless, "it ends", || format!("{generous:?}"))
}

fn require(holds: bool, law: &str, evidence: impl FnOnce() -> String) -> Verdict {
    if holds { Ok(()) } else { Err(Breach { law: law.to_owned(), evidence: evidence() }) }
}
