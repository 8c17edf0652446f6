//! The thread that compiles what no run may wait for. It exists only while it has work.

use std::collections::VecDeque;
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::{io, thread};

type Job = Box<dyn FnOnce() + Send>;

/// The jobs that wait, or `None` while there is no thread.
static QUEUE: Mutex<Option<VecDeque<Job>>> = Mutex::new(None);

/// Fails, and drops `job`, if the thread cannot start.
pub(super) fn submit(job: impl FnOnce() + Send + 'static) -> io::Result<()> {
    let mut queue = queue();
    if queue.is_none() {
        thread::Builder::new().name("stackwell-jit".to_owned()).spawn(work)?;
    }
    queue.get_or_insert_default().push_back(Box::new(job));
    Ok(())
}

fn work() {
    while let Some(job) = next() {
        // A job may drop a program, and with it a host function, whose `drop` may panic.
        let _ = std::panic::catch_unwind(std::panic::AssertUnwindSafe(job));
    }
}

fn next() -> Option<Job> {
    let mut queue = queue();
    let job = queue.as_mut()?.pop_front();
    if job.is_none() {
        *queue = None;
    }
    job
}

fn queue() -> MutexGuard<'static, Option<VecDeque<Job>>> {
    QUEUE.lock().unwrap_or_else(PoisonError::into_inner)
}
