//! The typed and the untyped machines, on one expression and on one ill-formed program.

use std::error::Error;

use stackwell::code::{Linear, Op, Target};
use stackwell::typed::prelude::*;
use stackwell::{Limits, StopKind};

/// A program that the test suite gives to rustc, and the refusal that it gets.
const ILL_FORMED: &str = include_str!("../ui-tests/fail/underflow.rs");
const REFUSAL: &str = include_str!("../ui-tests/fail/underflow.stderr");

fn main() -> Result<(), Box<dyn Error>> {
    let e = catch(print(val(2)) + throw(), val(3)) + val(4);
    let (code, script) = (e.compile(), e.erase()?);
    println!("expression  {}", script.text());
    println!("typed       {code}");
    print!("tree        {}", script.listing(Target::Tree)?);
    println!("register    {}", script.listing(Target::Register)?);

    let mut comparison = script.compare(&[], 0, &Limits::new());
    comparison.add("typed", None, |host, limits| {
        code.exec_counted(hlist![], host, limits).map(|stack| stack.head)
    });
    for row in comparison.entrants() {
        let value = row.result().map_err(Clone::clone)?;
        println!(
            "{:10}  gives {value}, prints {:?}, in {:.1?}",
            row.name(),
            row.output(),
            row.time()
        );
    }
    assert!(comparison.agrees());

    let program = ILL_FORMED.lines().find(|line| line.contains("add()")).unwrap_or_default();
    println!("\nrustc refuses  {}", program.trim());
    println!("  {}", REFUSAL.lines().next().unwrap_or_default());

    let untyped = Linear::new([Op::push(1), Op::add(), Op::halt()]);
    let stop = untyped.run().expect_err("there is nothing to add 1 to");
    println!("`stack` accepts the same instructions, and runs until it is\n  {stop}");
    assert_eq!(stop.kind(), StopKind::Stuck);
    Ok(())
}
