//! Threads with small stacks load, run, cancel and drop shared programs at random, under tight
//! limits. Every run that is left alone ends as it does on `vm`, and the process does not grow.

use std::hash::{DefaultHasher, Hash, Hasher};
use std::sync::Mutex;
use std::thread;
use std::time::Duration;

use corosensei::stack::DefaultStack;
use stackwell::{Handle, Limits, Machine, Script, StopKind};

use crate::process::{alone, mappings, resident_kib, setting};
use crate::{loader, run};

const THREADS: usize = 4;
const ACTIONS_PER_ROUND: usize = 40;
const SMALL_STACK: usize = 96 << 10;

struct Dice(DefaultHasher);

#[derive(Default)]
struct World {
    scripts: [Mutex<Option<Script>>; 8],
    handles: [Handle; THREADS],
    /// How the runs ended, and whether their script was on `jit` by then.
    endings: Mutex<Vec<(Option<StopKind>, bool)>>,
}

impl Dice {
    fn below(&mut self, bound: usize) -> usize {
        bound.hash(&mut self.0);
        self.0.finish() as usize % bound
    }

    fn pick<T: Copy>(&mut self, choices: &[T]) -> T {
        choices[self.below(choices.len())]
    }

    fn script(&mut self) -> Script {
        let (n, padding) =
            (self.below(40_000), "t = t % 1009 + one;".repeat(self.pick(&[0, 0, 70])));
        let text = match self.below(5) {
            0 => format!(
                "let mut t = 0; for i in 0..{n} {{ t += catch(narrow(i), 0); }} {padding} t"
            ),
            1 => format!(
                "fn f(n: i64) -> i64 {{ if n == 0 {{ 0 }} else {{ f(n - 1) + 1 }} }} f({n})"
            ),
            2 => format!(r#"let mut s = ""; for i in 0..{n} {{ s = s + i.to_string(); }} s.len()"#),
            3 => format!(
                "let mut f = |x: i64| x; for i in 0..{n} {{ let g = f; f = |x: i64| g(x) + i; }} f(one)"
            ),
            _ => format!("let mut t = {n}; loop {{ t += catch(7 / (t % 3), 1); }}"),
        };
        loader().script(&text).unwrap()
    }
}

impl World {
    fn act(&self, dice: &mut Dice, own: &Handle) {
        let place = &self.scripts[dice.below(self.scripts.len())];
        let script = place.lock().unwrap().get_or_insert_with(|| dice.script()).clone();
        match dice.below(10) {
            0 | 1 => *place.lock().unwrap() = None,
            2 => self.handles[dice.below(THREADS)].cancel(),
            3 => self.check(&script.on(Machine::Jit).unwrap(), dice, own),
            4 => {
                let stack = DefaultStack::new(SMALL_STACK).unwrap();
                corosensei::on_stack(stack, || self.check(&script, dice, own));
            }
            _ => self.check(&script, dice, own),
        }
    }

    fn check(&self, script: &Script, dice: &mut Dice, own: &Handle) {
        let memory = dice.pick(&[16 << 10, 64 << 20, 64 << 20]);
        let exact = Limits::new().fuel(dice.below(60_000) as u64);
        let exact = exact.max_depth(dice.pick(&[5, 1000, usize::MAX]));
        let timeout =
            dice.pick(&[None, None, Some(Duration::from_micros(50)), Some(Duration::MAX)]);
        let limits = exact.clone().max_memory(memory).handle(own);
        let outcome = run(script, &timeout.into_iter().fold(limits, Limits::timeout));
        let kind = outcome.result().err().map(|stop| stop.kind());
        match kind {
            Some(StopKind::Cancelled) => own.reset(),
            Some(StopKind::Timeout) => assert!(timeout.is_some_and(|time| time < Duration::MAX)),
            Some(StopKind::Memory) => assert!(memory < 1 << 20),
            _ => assert_eq!(outcome, run(&script.on(Machine::Vm).unwrap(), &exact), "{script:?}"),
        }
        let (ending, mut endings) =
            ((kind, script.machine() == Machine::Jit), self.endings.lock().unwrap());
        if !endings.contains(&ending) {
            endings.push(ending);
        }
    }

    /// Each round has new threads, so that what a thread keeps must go with it.
    fn round(&self, number: usize) {
        thread::scope(|scope| {
            let threads = self.handles.iter().enumerate().map(|(index, own)| {
                let mut dice = Dice(DefaultHasher::new());
                (number, index).hash(&mut dice.0);
                let work = move || (0..ACTIONS_PER_ROUND).for_each(|_| self.act(&mut dice, own));
                thread::Builder::new().stack_size(SMALL_STACK).spawn_scoped(scope, work).unwrap()
            });
            threads.collect::<Vec<_>>().into_iter().for_each(|thread| thread.join().unwrap());
        });
    }
}

#[test]
#[cfg_attr(debug_assertions, ignore = "slow unless optimised")]
fn memory_and_mappings_stay_flat() {
    // An allocator that keeps little in reserve shows what is in use.
    alone("export MALLOC_ARENA_MAX=1 MALLOC_MMAP_THRESHOLD_=131072", || {
        let rounds = setting("STACKWELL_ROUNDS", 60);
        let world = World::default();
        let measure = |number| {
            world.round(number);
            [mappings(), resident_kib()]
        };
        let sizes: Vec<_> = (0..rounds).map(measure).collect();
        // The least of several rounds leaves out what is only in flight.
        let least = |quarter: usize, what: usize| {
            sizes[quarter * rounds / 4..][..rounds / 4].iter().map(|size| size[what]).min().unwrap()
        };
        let [maps, kib] = [0, 1].map(|what| (least(1, what), least(3, what)));
        println!("second and last quarter of {rounds} rounds: {maps:?} mappings, {kib:?} KiB");
        assert!(maps.1 <= maps.0 + 12 && kib.1 <= kib.0 + (4 << 10));
        let endings = world.endings.lock().unwrap();
        let stops = [StopKind::Fuel, StopKind::Depth, StopKind::Memory, StopKind::Cancelled];
        for kind in stops.map(Some).into_iter().chain([None]) {
            assert!(endings.contains(&(kind, true)), "no run on `jit` ended with {kind:?}");
        }
    });
}
