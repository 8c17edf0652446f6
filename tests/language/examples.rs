//! The programs in `examples/`.

use stackwell::{Limits, Loader, Recorder, Script, Silent, Type};

#[test]
fn the_compiler_for_exceptions_is_correct() {
    let script = Script::compile(include_str!("../../examples/exceptions.sw")).unwrap();
    let mut host = Recorder::new();
    script.run_with(&[], &mut host, &Limits::new()).into_result().unwrap();
    assert_eq!(host.output()[1], "compiles to Mark(Push(3, Halt), Push(2, Throw))");
    // A tree of n operators has Catalan(n) shapes, 2ⁿ choices of operator and 3ⁿ⁺¹ of leaf.
    let count = 3 + 2 * 9 + 2 * 4 * 27 + 5 * 8 * 81;
    assert!(host.output()[3].contains(&format!("on {count} expressions")), "{:?}", host.output());
}

#[test]
fn six_queens_have_four_solutions() {
    let loader = Loader::new().input("size", Type::Int);
    let script = loader.script(include_str!("../../examples/queens.sw")).unwrap();
    let (limits, mut host) = (Limits::new(), Silent::new());
    let paths = script.start(&[6.into()], &limits).unwrap().all(&mut host);
    let boards: Vec<_> = paths.map(|path| path.unwrap().result().unwrap().to_string()).collect();
    assert_eq!((boards.len(), &*boards[0]), (4, "[2, 4, 6, 1, 3, 5]"));
}
