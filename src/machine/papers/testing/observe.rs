//! Effect trees, written out so that two can be compared.

use crate::machine::Linked;
use crate::machine::eval::Eval;
use crate::machine::tagged::{Budget, Environment, Pause, Reply, Resume, Tagged};
use crate::runtime::{Limits, Stop, StopKind};

pub(crate) const FUEL: u64 = 8;

/// The most nodes of a tree that are compared.
const NODES: usize = 500;

/// An effect tree, depth first. `get` branches on two answers, and `choose` on its two sides.
#[derive(Debug, Default, PartialEq)]
pub(crate) struct Log(Vec<String>);

/// What to do where a path ends with a value or an exception.
type Then<'t, M> = dyn Fn(&M, Result<Tagged, Stop>, Budget<'_>, &mut Log) + 't;

impl Log {
    /// The tree of `run`, with `describe` of its last configuration at each value.
    pub(crate) fn of<M: Resume>(run: M, describe: impl Fn(&M) -> String) -> Log {
        let (mut log, limits) = (Log::default(), Limits::new().fuel(FUEL));
        log.finish(run, Budget::new(&limits), describe);
        log
    }

    /// Adds that tree.
    pub(crate) fn finish<M: Resume>(
        &mut self,
        run: M,
        budget: Budget<'_>,
        describe: impl Fn(&M) -> String,
    ) {
        self.walk(run, Reply::Proceed, budget, &|run, result, _, log| match result {
            Ok(value) => log.add(format!("value {} in {}", value.value(), describe(run))),
            Err(exception) => log.add(format!("exception {}", exception.message())),
        });
    }

    fn walk<M: Resume>(
        &mut self,
        mut run: M,
        mut reply: Reply,
        mut budget: Budget<'_>,
        then: &Then<'_, M>,
    ) {
        budget.watch_steps = true;
        while self.0.len() < NODES {
            let (node, other) = match run.resume(reply, &mut budget) {
                Ok(Pause::Done(value)) => return then(&run, Ok(value), budget, self),
                Err(stop) if stop.kind() == StopKind::Exception => {
                    return then(&run, Err(stop), budget, self);
                }
                Err(stop) => return self.add(format!("{stop} at {:?}", stop.span())),
                Ok(Pause::Fail) => return self.add("fail".to_owned()),
                Ok(Pause::Step) if budget.meter.step().is_err() => return self.add("fuel".into()),
                Ok(Pause::Step) => ("step".to_owned(), None),
                Ok(Pause::Print(value)) => (format!("print {}", value.value()), None),
                Ok(Pause::Set(value)) => (format!("set {value}"), None),
                Ok(Pause::Get) => ("get".to_owned(), Some([Reply::Cell(0), Reply::Cell(5)])),
                Ok(Pause::Choose) => ("choose".to_owned(), Some([Reply::Proceed, Reply::Right])),
                Ok(other) => panic!("nothing asked for {other:?}"),
            };
            self.add(node);
            reply = other.map_or(Reply::Proceed, |[left, right]| {
                self.walk(run.fork(&mut budget), left, budget, then);
                right
            });
        }
    }

    fn add(&mut self, node: String) {
        self.0.extend((self.0.len() < NODES).then_some(node));
    }
}

/// `eval(e) >>= then`: the tree of `eval`, with `then` grafted on at each value or exception.
pub(crate) fn effects_of_eval_then(
    e: &Linked,
    then: impl Fn(Result<Tagged, Stop>, Budget<'_>, &mut Log),
) -> Log {
    let (mut log, limits) = (Log::default(), Limits::new().fuel(FUEL));
    let (run, budget) = (Eval::new(e, Environment::new([])), Budget::new(&limits));
    log.walk(run, Reply::Proceed, budget, &|_, result, budget, log| then(result, budget, log));
    log
}
