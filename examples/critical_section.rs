//! A critical section that survives an interrupt.
//!
//! The cell is a lock. The program takes it, works, and must give it back however the work ends.

use std::collections::BTreeSet;
use std::error::Error;
use std::thread;
use std::time::Duration;

use stackwell::{Handle, Limits, Script, Silent, StopKind};

/// An interrupt can land between taking the lock and entering `catch`, or just before the release.
const CARELESS: &str = "unblock({ set(1); catch(for _ in 0..3 {}, ()); set(0) })";

/// Only the work itself can be interrupted.
const CAREFUL: &str = "unblock(block({ set(1); catch(unblock(for _ in 0..3 {}), ()); set(0) }))";

fn main() -> Result<(), Box<dyn Error>> {
    // Every place where an interrupt could arrive.
    for (name, text, expected) in [("careless", CARELESS, &[0, 1][..]), ("careful", CAREFUL, &[0])]
    {
        let (script, limits) = (Script::compile(text)?, Limits::new());
        let ends = script.start(&[], &limits)?.outcomes(0).map(|end| end.map(|end| end.state()));
        let locks = ends.collect::<Result<BTreeSet<_>, _>>()?;
        println!("{name}: the lock can end as {locks:?}");
        assert!(locks.iter().eq(expected));
    }

    // One that really does, from another thread, into work that would never end.
    let script =
        Script::compile(r#"set(1); catch(unblock(loop {}), ()); set(0); throw("stopped")"#)?;
    let (handle, mut host) = (Handle::new(), Silent::new());
    let limits = Limits::new().handle(&handle);
    thread::spawn(move || {
        thread::sleep(Duration::from_millis(20));
        handle.interrupt();
    });
    let stop = script.run_with(&[], &mut host, &limits).into_result().unwrap_err();
    println!("interrupted after {} steps, with the lock at {}", stop.steps(), host.state());
    assert_eq!((stop.kind(), host.state()), (StopKind::Exception, 0));
    Ok(())
}
