//! Waiting for Enter, for `--step`.

use std::fs::File;
use std::io::{self, BufRead, BufReader, Read};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::thread;
use std::time::Duration;

use stackwell::StopKind;

/// A thread does the reading, so that Ctrl-C is noticed during the wait.
pub struct Stepper(Receiver<()>);

impl Stepper {
    /// If standard input held the program, the keys come from the terminal.
    pub fn new(input_is_taken: bool) -> Stepper {
        let (sender, receiver) = mpsc::sync_channel(0);
        thread::spawn(move || {
            let keys: Box<dyn Read> = match input_is_taken {
                true => Box::new(File::open("/dev/tty").ok()?),
                false => Box::new(io::stdin()),
            };
            let mut keys = BufReader::new(keys);
            while keys.skip_until(b'\n').ok()? > 0 {
                sender.send(()).ok()?;
            }
            Some(())
        });
        Stepper(receiver)
    }

    /// Once the keys have run out, there is no more waiting.
    pub fn wait(&self) -> Result<(), StopKind> {
        while !crate::ctrl_c::handle().is_cancelled() {
            if self.0.recv_timeout(Duration::from_millis(50)) != Err(RecvTimeoutError::Timeout) {
                return Ok(());
            }
        }
        Err(StopKind::Cancelled)
    }
}
