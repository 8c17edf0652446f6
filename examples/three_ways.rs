//! One mistake, three ways: refused by rustc, refused at load, and met at run time.
//!
//! Run with `cargo run --example three_ways`.

use stackwell::code::{Flaw, Linear, Op};

struct Mistake {
    /// A program that the test suite gives to rustc, and the refusal that it gets.
    typed: (&'static str, &'static str),
    /// The same for the `stack` machine.
    untyped: Vec<Op<u32>>,
    flaw: Flaw,
}

fn main() {
    let mistakes = [
        Mistake {
            typed: (
                include_str!("../ui-tests/fail/underflow.rs"),
                include_str!("../ui-tests/fail/underflow.stderr"),
            ),
            untyped: vec![Op::push(1), Op::add(), Op::halt()],
            flaw: Flaw::Underflow,
        },
        Mistake {
            typed: (
                include_str!("../ui-tests/fail/wrong_type_on_stack.rs"),
                include_str!("../ui-tests/fail/wrong_type_on_stack.stderr"),
            ),
            untyped: vec![Op::push(1), Op::push(true), Op::add(), Op::halt()],
            flaw: Flaw::Operand,
        },
        Mistake {
            typed: (
                include_str!("../ui-tests/fail/throw_without_handler.rs"),
                include_str!("../ui-tests/fail/throw_without_handler.stderr"),
            ),
            untyped: vec![Op::push(1), Op::throw()],
            flaw: Flaw::Unhandled,
        },
        // This one runs. Its branches leave different stacks, so what follows could trust neither.
        Mistake {
            typed: (
                include_str!("../ui-tests/fail/branch_shapes.rs"),
                include_str!("../ui-tests/fail/branch_shapes.stderr"),
            ),
            untyped: vec![
                Op::push(true),
                Op::jpz(4),
                Op::push(1),
                Op::jmp(6),
                Op::push(2),
                Op::push(3),
                Op::halt(),
            ],
            flaw: Flaw::Join,
        },
    ];
    for Mistake { typed: (program, refusal), untyped, flaw } in mistakes {
        let written = program.lines().find_map(|line| line.trim().strip_prefix("let code = "));
        println!("{}", written.unwrap_or_default().trim_end_matches(';'));
        println!("  rustc   {}", refusal.lines().next().unwrap_or_default());

        let code = Linear::new(untyped);
        let error = code.verify().expect_err("it has the same mistake");
        assert_eq!(error.flaw(), flaw);
        println!("  verify  {error}");
        match code.run() {
            Ok(value) => println!("  run     {value}, and nothing notices\n"),
            Err(stop) => println!("  run     {stop}\n"),
        }
    }

    let mended = Linear::new([Op::mark(3), Op::push(1), Op::throw(), Op::push(2), Op::halt()]);
    print!("With a handler, the throw verifies:\n{}", mended.verify().expect("it is sound"));
}
