//! A value with everything that it captures, copied out of the machine that made it.

use std::collections::HashMap;
use std::hash::Hash;

use crate::check::expr::FunctionId;
use crate::runtime::Value;

/// Each part comes after the parts that it holds, and the whole value is last.
#[derive(Debug)]
pub(crate) struct Snapshot(pub(crate) Vec<Part>);

#[derive(Debug)]
pub(crate) enum Part<Captured = usize> {
    Plain(Value<'static>),
    Function(FunctionId, Vec<Captured>),
}

impl Snapshot {
    /// Copies from `root` without recursion. Values that have the same `identity` are copied once.
    pub(crate) fn take<T: Copy, K: Hash + Eq>(
        root: T,
        identity: impl Fn(T) -> Option<K>,
        open: impl Fn(T) -> Part<T>,
    ) -> Snapshot {
        enum Task<T> {
            Open(T),
            Close(T, FunctionId, usize),
        }
        let (mut parts, mut copied, mut finished) = (Vec::new(), HashMap::new(), Vec::new());
        let mut tasks = vec![Task::Open(root)];
        while let Some(task) = tasks.pop() {
            let (value, part) = match task {
                Task::Open(value)
                    if let Some(&known) = identity(value).and_then(|key| copied.get(&key)) =>
                {
                    finished.push(known);
                    continue;
                }
                Task::Open(value) => match open(value) {
                    Part::Plain(plain) => (value, Part::Plain(plain)),
                    Part::Function(function, captures) => {
                        tasks.push(Task::Close(value, function, captures.len()));
                        tasks.extend(captures.into_iter().rev().map(Task::Open));
                        continue;
                    }
                },
                Task::Close(value, function, captures) => {
                    (value, Part::Function(function, finished.split_off(finished.len() - captures)))
                }
            };
            copied.extend(identity(value).map(|key| (key, parts.len())));
            finished.push(parts.len());
            parts.push(part);
        }
        Snapshot(parts)
    }
}
