//! Doing what a request asks.

use std::ops::ControlFlow;

use serde_json::{Value as Json, json};
use stackwell::{Effect, Limits, Loader, Machine, Recorder, Script, Stop, Value};

use crate::inputs;
use crate::report::{Report, merge};
use crate::request::{Action, Request};

const MAX_OUTPUT_BYTES: usize = 4 << 20;
const MAX_ROWS: usize = 5000;
const MAX_RESULTS: usize = 1000;

/// The most of a stack's type that a row holds.
const SHAPE_ELEMENTS: usize = 7;

struct Job<'a> {
    script: Script,
    inputs: Vec<Value<'static>>,
    state: i64,
    limits: Limits,
    report: &'a Report,
}

pub fn answer(request: &Request) -> Json {
    try_answer(request, &Report::new(&request.source)).unwrap_or_else(|refusal| refusal)
}

fn try_answer(request: &Request, report: &Report) -> Result<Json, Json> {
    let Request { source, input, .. } = request;
    let bad_input = |message| json!({"outcome": "bad-input", "message": message});
    let loader = inputs::declare(Loader::new(), source, input).map_err(bad_input)?;
    let loader = if request.untyped { loader.untyped() } else { loader };
    let script = loader.script(source).map_err(
        |error| json!({"outcome": "rejected", "errors": report.diagnostics(error.diagnostics())}),
    )?;
    let job = |input: &str| -> Result<_, Json> {
        let script = match &request.machine {
            Some(name) => {
                let machine = Machine::ALL.iter().find(|machine| machine.name() == name);
                script.on(*machine.ok_or_else(|| refused("no such machine"))?).map_err(refused)?
            }
            None => script.clone(),
        };
        let inputs = inputs::read(&script, input).map_err(bad_input)?;
        Ok(Job { script, inputs, state: request.state, limits: request.limits(), report })
    };
    match request.action {
        Action::Check => Ok(json!({
            "type": script.type_name(),
            "effects": script.effects().iter().map(Effect::name).collect::<Json>(),
            "warnings": report.diagnostics(script.warnings()),
            "inputFault": inputs::read(&script, input).err(),
        })),
        Action::Compile => {
            Ok(json!({"listing": script.listing(request.target()).map_err(refused)?}))
        }
        Action::Run => Ok(job(input)?.run()),
        Action::Search => job(input)?.search(),
        Action::Each => request.records.iter().map(|record| Ok(job(record)?.run())).collect(),
        Action::Trace => job(input)?.trace(),
        Action::Outcomes => job(input)?.outcomes(),
        Action::Compare => Ok(job(input)?.compare()),
    }
}

fn refused(reason: impl ToString) -> Json {
    json!({"outcome": "refused", "message": reason.to_string()})
}

impl Job<'_> {
    fn recorder(&self) -> Recorder {
        Recorder::with_state(self.state).max_output(MAX_OUTPUT_BYTES)
    }

    fn run(&self) -> Json {
        let mut host = self.recorder();
        let outcome = self.script.run_with(&self.inputs, &mut host, &self.limits);
        let rest = json!({
            "output": host.output(),
            "state": host.state().to_string(),
            "steps": outcome.steps(),
            "machine": self.script.machine().name(),
        });
        self.report.result(outcome.result(), rest)
    }

    fn search(&self) -> Result<Json, Json> {
        let mut host = self.recorder();
        let paths = self.script.start(&self.inputs, &self.limits).map_err(refused)?.all(&mut host);
        let found = self.gather(paths, |path| {
            let rest = json!({"state": path.state().to_string(), "steps": path.steps()});
            self.report.result(path.result(), rest)
        });
        Ok(merge(found, json!({"output": host.output()})))
    }

    fn outcomes(&self) -> Result<Json, Json> {
        let run = self.script.start(&self.inputs, &self.limits).map_err(refused)?;
        Ok(self.gather(run.outcomes(self.state), |possibility| {
            let output: Json = possibility.output().collect();
            let rest = json!({"state": possibility.state().to_string(), "output": output});
            self.report.result(possibility.result(), rest)
        }))
    }

    /// The first results of a search, beside the stop that cut it short if one did.
    fn gather<T>(
        &self,
        all: impl Iterator<Item = Result<T, Stop>>,
        describe: impl Fn(T) -> Json,
    ) -> Json {
        let (mut results, mut bytes) = (Vec::new(), 0);
        for found in all {
            match found.map(&describe) {
                Ok(_) if results.len() == MAX_RESULTS || bytes > MAX_OUTPUT_BYTES => {
                    return json!({"results": results, "more": true});
                }
                Ok(result) => {
                    bytes += result.to_string().len();
                    results.push(result);
                }
                Err(stop) => return self.report.result(Err(&stop), json!({"results": results})),
            }
        }
        json!({"results": results})
    }

    fn trace(&self) -> Result<Json, Json> {
        let (mut host, mut columns, mut rows) = (self.recorder(), Vec::new(), Vec::new());
        let (mut addresses, mut more) = (Vec::new(), false);
        let outcome = self.script.trace(&self.inputs, &mut host, &self.limits, |row| {
            if rows.is_empty() {
                columns.extend(row.cells().map(|(column, _)| column.to_owned()));
            } else if rows.len() > MAX_ROWS {
                more = true;
                return ControlFlow::Break(());
            }
            addresses.push(row.address());
            rows.push(json!({
                "instruction": row.instruction(),
                "span": row.span().map(|span| self.report.span(span)),
                "cells": row.cells().map(|(_, cell)| cell).collect::<Json>(),
                "stack": row.stack().collect::<Json>(),
            }));
            ControlFlow::Continue(())
        });
        let outcome = outcome.map_err(refused)?;
        if self.script.machine() == Machine::Stack {
            self.add_shapes(&mut rows, &addresses, outcome.result().is_ok());
        }
        let rest = json!({"columns": columns, "rows": rows, "more": more});
        Ok(self.report.result(outcome.result(), rest))
    }

    /// The stack that a row shows is the one that the next instruction finds.
    fn add_shapes(&self, rows: &mut [Json], addresses: &[Option<u32>], has_value: bool) {
        let shapes = self.script.shapes();
        for (at, row) in rows.iter_mut().enumerate() {
            // After `FAIL`, the next row is on another path.
            let fails = row["instruction"].as_str().is_some_and(|it| it.ends_with(": FAIL"));
            let is_last = at + 1 == addresses.len();
            let address = if fails || is_last && has_value {
                addresses.get(at)
            } else {
                addresses.get(at + 1)
            };
            if let Some(shape) = address.and_then(|&address| shapes.before(address?)) {
                row["shape"] = shape.elements().take(SHAPE_ELEMENTS).collect();
            }
        }
    }

    fn compare(&self) -> Json {
        let comparison = self.script.compare(&self.inputs, self.state, &self.limits);
        let row = |&machine: &Machine| {
            let entrant = comparison.entrants().iter().find(|it| it.name() == machine.name());
            let Some(entrant) = entrant else {
                let reason = self.script.on(machine).err().map(|refusal| refusal.to_string());
                return json!({"machine": machine.name(), "outcome": "refused", "message": reason});
            };
            let rest = json!({
                "machine": machine.name(),
                "lines": entrant.output().len(),
                "state": entrant.state().to_string(),
                "steps": entrant.steps(),
                "codeSize": entrant.code_size(),
                "seconds": entrant.time().as_secs_f64(),
            });
            self.report.result(entrant.result(), rest)
        };
        json!({"agree": comparison.agrees(), "machines": Machine::ALL.iter().map(row).collect::<Json>()})
    }
}
