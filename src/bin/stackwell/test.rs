//! `stackwell test`

use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::time::Instant;

use clap::Args;
use stackwell::{Loader, Recorder, Script, Test as Case};

use crate::exit::{Exit, Failure, Status};
use crate::options::{MachineName, RunOptions};
use crate::{source, terminal};

/// Run each `#[test] fn`, and exit with 1 if any fails
#[derive(Args)]
#[command(after_help = "\
Examples:
  stackwell test rules.sw
  stackwell test rules/*.sw --filter discount --timeout 1s")]
pub struct Test {
    /// The programs' files, or - for standard input
    #[arg(required = true)]
    files: Vec<PathBuf>,

    /// Run only the tests whose names contain this
    #[arg(long, value_name = "TEXT", default_value = "", hide_default_value = true)]
    filter: String,

    /// Also run the tests marked `#[ignore]`
    #[arg(long)]
    include_ignored: bool,

    /// The machine to run on; `auto` picks one that can
    #[arg(long, value_enum, default_value = "auto")]
    machine: MachineName,

    /// Skip the type checker
    #[arg(long)]
    untyped: bool,

    /// Reject a program that has warnings
    #[arg(long)]
    deny_warnings: bool,

    #[command(flatten)]
    run: RunOptions,
}

impl Test {
    pub fn execute(self) -> Exit {
        self.run.refuse_interrupt("there are many runs")?;
        let loaded: Vec<_> = self.files.iter().map(|it| self.load(it)).collect::<Result<_, _>>()?;
        let mut status = Status::Success;
        for (path, (loader, script)) in self.files.iter().zip(loaded) {
            if self.files.len() > 1 {
                writeln!(io::stdout(), "     Running {}", path.display())?;
            }
            if self.file(&loader, &script)? == Status::NoValue {
                status = Status::NoValue;
            }
        }
        Ok(status)
    }

    fn load(&self, path: &Path) -> Result<(Loader, Script), Failure> {
        let (name, text) = source::named(path)?;
        let loader = if self.untyped { Loader::new().untyped() } else { Loader::new() }.name(name);
        let loader = if self.deny_warnings { loader.deny_warnings() } else { loader };
        let script =
            loader.script(&text).map_err(|error| Failure::Rejected { error, json: false })?;
        terminal::warnings(&[], script.warnings());
        Ok((loader, script))
    }

    fn file(&self, loader: &Loader, script: &Script) -> Exit {
        let (mut out, start) = (io::stdout(), Instant::now());
        let mut tests: Vec<_> =
            script.tests().iter().filter(|it| it.name().contains(&self.filter)).collect();
        tests.sort_by_key(|test| test.name());
        writeln!(out, "\nrunning {} test{}", tests.len(), if tests.len() == 1 { "" } else { "s" })?;
        let (mut passed, mut ignored, mut failures) = (0, 0, Vec::new());
        for test in &tests {
            let should = if test.expected_panic().is_some() { " - should panic" } else { "" };
            let verdict = if test.is_ignored() && !self.include_ignored {
                ignored += 1;
                "ignored"
            } else if let Some(report) = self.failure(loader, script.text(), test)? {
                failures.push((test.name(), report));
                "FAILED"
            } else {
                passed += 1;
                "ok"
            };
            writeln!(out, "test {}{should} ... {verdict}", test.name())?;
            if crate::ctrl_c::handle().is_cancelled() {
                return Ok(Status::NoValue);
            }
        }
        if !failures.is_empty() {
            writeln!(out, "\nfailures:\n")?;
            failures
                .iter()
                .try_for_each(|(name, it)| writeln!(out, "---- {name} stdout ----\n{it}\n"))?;
            writeln!(out, "failures:")?;
            failures.iter().try_for_each(|(name, _)| writeln!(out, "    {name}"))?;
        }
        writeln!(
            out,
            "\ntest result: {}. {passed} passed; {} failed; {ignored} ignored; 0 measured; {} filtered out; finished in {:.2}s\n",
            if failures.is_empty() { "ok" } else { "FAILED" },
            failures.len(),
            script.tests().len() - tests.len(),
            start.elapsed().as_secs_f64()
        )?;
        Ok(if failures.is_empty() { Status::Success } else { Status::NoValue })
    }

    /// What it printed and why it failed, if it did.
    fn failure(&self, loader: &Loader, text: &str, test: &Case) -> Result<Option<String>, Failure> {
        let script = match loader.clone().entry(test.name()).script(text) {
            Ok(script) if script.inputs().len() > 0 => {
                return Ok(Some("a test takes no parameters".into()));
            }
            Ok(script) => self.machine.place(script)?,
            Err(error) => return Ok(Some(error.to_string())),
        };
        let mut recorder = Recorder::with_state(self.run.state).max_output(self.run.max_memory);
        let outcome = script.run_with(&[], &mut recorder, &self.run.start()?);
        let why = match (outcome.result(), test.expected_panic()) {
            (result, _) if test.passes(result) => return Ok(None),
            (Ok(_), Some(_)) => "note: test did not panic as expected".to_owned(),
            (Ok(value), None) => format!("the test gave {value}"),
            (Err(stop), None | Some("")) => stop.render(),
            (Err(stop), Some(expected)) => {
                format!("{}\nnote: the message does not contain {expected:?}", stop.render())
            }
        };
        Ok(Some(
            recorder.output().iter().map(|line| format!("{line}\n")).collect::<String>() + &why,
        ))
    }
}
