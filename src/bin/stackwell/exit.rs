//! How a command ends.

use std::io;
use std::process::ExitCode;

use stackwell::{LoadError, Unsupported};

use crate::{json, terminal};

/// A command that ran.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Status {
    Success = 0,
    NoValue = 1,
}

/// A command that could not run.
pub enum Failure {
    Usage(String),
    Rejected { error: LoadError, json: bool },
    Output(io::Error),
}

impl Status {
    pub fn of<T, E>(result: Result<T, E>) -> Status {
        result.map_or(Status::NoValue, |_| Status::Success)
    }
}

pub type Exit = Result<Status, Failure>;

/// Reports any failure, and gives the exit status.
pub fn code(exit: Exit) -> ExitCode {
    ExitCode::from(match exit {
        Ok(status) => status as u8,
        // The reader has what it wanted, as with `| head`.
        Err(Failure::Output(error)) if error.kind() == io::ErrorKind::BrokenPipe => 0,
        Err(Failure::Output(error)) => {
            terminal::error(&format!("cannot write the output: {error}"));
            2
        }
        Err(Failure::Usage(message)) => {
            terminal::error(&message);
            2
        }
        Err(Failure::Rejected { error, json: false }) => {
            terminal::rejection(&error);
            3
        }
        Err(Failure::Rejected { error, json: true }) => {
            // The status says enough if this cannot be written.
            let _ = json::write(&json::rejection(&error));
            3
        }
    })
}

impl From<io::Error> for Failure {
    fn from(error: io::Error) -> Failure {
        Failure::Output(error)
    }
}

impl From<Unsupported> for Failure {
    fn from(refusal: Unsupported) -> Failure {
        Failure::Usage(refusal.to_string())
    }
}
