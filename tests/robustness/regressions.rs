//! Faults that generated programs and fuzzing have found, each at its smallest.

use stackwell::{Handle, Host, Limits, Script, StopKind, Value};

/// Keeps what is printed, and sends an interrupt when that is 2.
struct Interrupter(Handle, Vec<String>);

impl Host for Interrupter {
    fn print(&mut self, value: &Value<'_>) -> Result<(), StopKind> {
        if *value == Value::Int(2) {
            self.0.interrupt();
        }
        self.1.push(value.to_string());
        Ok(())
    }

    fn get(&mut self) -> i64 {
        0
    }

    fn set(&mut self, _: i64) {}
}

#[test]
fn an_interrupt_does_not_arrive_in_the_past_when_a_run_moves_to_native_code() {
    let text = "let early = catch(unblock(print(1)), 0); print(2); for _ in 0..200000 {}
                print(early); print(catch(unblock(0), 3));";
    let mut host = Interrupter(Handle::new(), Vec::new());
    let limits = Limits::new().handle(&host.0);
    let outcome = Script::compile(text).unwrap().run_with(&[], &mut host, &limits);
    assert_eq!(outcome.into_result(), Ok(Value::Unit));
    assert_eq!(host.1, ["1", "2", "1", "3"]);
}
