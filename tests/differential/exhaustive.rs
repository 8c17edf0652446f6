//! Every small expression of the papers' languages means the same on every machine.

use stackwell::{Effect, Loader, Machine, Script};

use crate::case::Setting;
use crate::host::Temper;
use crate::setting;

/// In a form, `_` is an operand. `$` binds a variable for what follows, and `#` is any that is bound.
struct Language {
    forms: &'static [&'static str],
    /// How much larger than the usual size its expressions are, since it has few of each size.
    more: u64,
}

#[test]
fn exceptions_and_interrupts() {
    let forms = &["1", "throw()", "(_ + _)", "catch(_, _)", "block(_)", "unblock(_)"];
    check_all(Language { forms, more: 2 });
}

#[test]
fn branches_and_loops() {
    let forms = &[
        "1",
        "get()",
        "(_ + _)",
        "put(_, _)",
        "(if _ { _ } else { _ })",
        "(while _ { _ })",
        "(loop { _ })",
    ];
    check_all(Language { forms, more: 2 });
}

#[test]
fn the_lambda_calculus() {
    check_all(Language { forms: &["1", "#", "(_ + _)", "(|$| _)", "(_)(_)"], more: 3 });
}

#[test]
fn all_effects_together() {
    let forms = &[
        "1",
        "throw()",
        "get()",
        "fail()",
        "print(_)",
        "set(_)",
        "block(_)",
        "unblock(_)",
        "(_ + _)",
        "catch(_, _)",
        "put(_, _)",
        "choose(_, _)",
    ];
    check_all(Language { forms, more: 0 });
}

fn check_all(language: Language) {
    let largest =
        setting("STACKWELL_SIZE", if cfg!(debug_assertions) { 3 } else { 5 }) + language.more;
    let (typed, untyped, mut count) = (Loader::new(), Loader::new().untyped(), 0_u64);
    for size in 1..=largest {
        language.each(size, 0, &mut |text| {
            count += 1;
            // Native code takes a hundred times as long to make.
            let last =
                if size < 4 || count.is_multiple_of(100) { None } else { Some(Machine::Jit) };
            let script = typed.script(text).or_else(|_| untyped.script(text)).expect(text);
            check(&script, last);
        });
    }
    println!("{count} expressions of up to {largest} nodes");
    assert!(count > 100);
}

fn check(script: &Script, skipped: Option<Machine>) {
    let chooses = script.text().contains("choose") && script.effects().contains(Effect::Chooses);
    let observe = if chooses { Setting::search } else { Setting::run };
    let is_masked = script.text().contains("block");
    for &starts_interrupted in &[false, true][..1 + usize::from(is_masked)] {
        let setting = Setting {
            inputs: Vec::new(),
            fuel: 4,
            depth: 10,
            memory: 1 << 20,
            starts_interrupted,
            collects_always: false,
            temper: Temper { interrupt_period: Some(1), ..Temper::default() },
        };
        let expected = observe(&setting, &script.on(Machine::Eval).expect("it runs anything"));
        let machines = Machine::ALL[1..].iter().filter(|&&machine| Some(machine) != skipped);
        for other in machines.filter_map(|&machine| script.on(machine).ok()) {
            assert_eq!(observe(&setting, &other), expected, "{other:?} in {setting:?}");
        }
    }
}

impl Language {
    /// Visits each expression of exactly `size` nodes, with this many variables in scope.
    fn each(&self, size: u64, variables: usize, visit: &mut dyn FnMut(&str)) {
        for form in self.forms {
            if *form == "#" {
                (0..variables).filter(|_| size == 1).for_each(|index| visit(&format!("x{index}")));
                continue;
            }
            let inner = variables + usize::from(form.contains('$'));
            self.fill("", &form.replace('$', &format!("x{variables}")), size - 1, inner, visit);
        }
    }

    /// Shares out `size` nodes among the operands in `rest`, in every way.
    fn fill(
        &self,
        done: &str,
        rest: &str,
        size: u64,
        variables: usize,
        visit: &mut dyn FnMut(&str),
    ) {
        let Some((before, after)) = rest.split_once('_') else {
            return if size == 0 {
                visit(&format!("{done}{rest}"))
            };
        };
        for own in if after.contains('_') { 1 } else { size.max(1) }..=size {
            self.each(own, variables, &mut |operand| {
                self.fill(&format!("{done}{before}{operand}"), after, size - own, variables, visit);
            });
        }
    }
}
