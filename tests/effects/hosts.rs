//! The interpretations of printing and state.

use std::io::{self, Write};
use std::sync::atomic::AtomicI64;

use stackwell::effects::Interpret;
use stackwell::{Host, Limits, Machine, Recorder, Script, Silent, StopKind, Value};

use crate::name;

fn run(text: &str, machine: Machine, host: &mut dyn Host) -> String {
    let script = Script::compile(text).unwrap().on(machine).unwrap();
    name(script.run_with(&[], host, &Limits::new()).result())
}

#[test]
fn layers_compose_on_every_machine() {
    for &machine in Machine::ALL {
        let (mut lines, mut log, cell) = (Recorder::new(), Vec::new(), AtomicI64::new(5));
        let mut held = (&mut lines).deferred();
        let mut host = (&mut held)
            .filter(|value| *value != Value::Int(-1))
            .sharing(&cell)
            .logged(|event| log.push(event.to_string()));
        assert_eq!(run(r#"print("a"); print(-1); print(set(get() + 1))"#, machine, &mut host), "6");
        drop(host);
        assert_eq!(held.held(), ["a".into(), Value::Int(6)]);
        held.reversed().commit().unwrap();
        assert_eq!(log, [r#"Print "a""#, "Print -1", "Get 5", "Set 6", "Print 6"]);
        assert_eq!(lines.output(), ["6", "a"]);
        assert_eq!((lines.state(), cell.into_inner()), (0, 6));
    }
}

#[test]
fn a_writer_that_fails_stops_the_run_and_says_why() {
    struct Closed;
    impl Write for Closed {
        fn write(&mut self, _: &[u8]) -> io::Result<usize> {
            Err(io::ErrorKind::BrokenPipe.into())
        }
        fn flush(&mut self) -> io::Result<()> {
            Ok(())
        }
    }
    let mut host = Silent::new().print_to(Closed);
    let end = run("loop { catch(print(1), 0); }", Machine::Stack, &mut host);
    assert_eq!(end, StopKind::Cancelled.name());
    assert_eq!(host.finish().err().map(|error| error.kind()), Some(io::ErrorKind::BrokenPipe));
}

#[test]
fn going_back_to_a_choice_writes_the_cell_only_if_it_changed() {
    let log_of = |text| {
        let mut log = Vec::new();
        run(text, Machine::Stack, &mut Silent::with_state(1).logged(|it| log.push(it.to_string())));
        log
    };
    assert_eq!(log_of("choose(get() + fail(), get())"), ["Get 1", "Get 1"]);
    assert_eq!(log_of("set(2); choose(set(3) + fail(), 0)"), ["Set 2", "Set 3", "Set 2"]);
    assert_eq!(log_of("choose(set(3) + fail(), 0)"), ["Get 1", "Set 3", "Set 1"]);
}
