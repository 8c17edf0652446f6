//! LuaJIT, in a process of its own that times each run when asked.

use std::io::{BufRead, BufReader, Write};
use std::process::{Child, ChildStdout, Command, Stdio};
use std::time::Duration;

use crate::workload::{Run, Workload};

struct Worker {
    process: Child,
    replies: BufReader<ChildStdout>,
}

pub fn run(workload: Workload) -> Option<Run> {
    let mut process = Command::new(env!("CARGO"))
        .args(["run", "--quiet", "--release", "--no-default-features", "--features", "luajit"])
        .args(["--bin", "luajit", "--", &workload.name()])
        .current_dir(env!("CARGO_MANIFEST_DIR"))
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .spawn()
        .expect("cargo starts");
    let mut worker = Worker { replies: BufReader::new(process.stdout.take().unwrap()), process };
    // The worker says when it is ready, so that building it disturbs no measurement.
    match worker.reply().trim() {
        "ready" => {}
        "declined" => return None,
        _ => panic!("the LuaJIT worker did not start"),
    }
    Some(Box::new(move || {
        writeln!(worker.process.stdin.as_mut().unwrap()).unwrap();
        let reply = worker.reply();
        let (nanoseconds, answer) =
            reply.trim().split_once(' ').expect("the LuaJIT worker replies");
        (Duration::from_nanos(nanoseconds.parse().unwrap()), answer.parse().unwrap())
    }))
}

impl Worker {
    fn reply(&mut self) -> String {
        let mut line = String::new();
        self.replies.read_line(&mut line).unwrap();
        line
    }
}

impl Drop for Worker {
    /// Waiting closes the worker's input, which ends it.
    fn drop(&mut self) {
        let _ = self.process.wait();
    }
}
