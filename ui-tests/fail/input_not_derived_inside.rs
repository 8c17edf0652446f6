// error: a program cannot read the field `lines`
use stackwell::{Inputs, Program};

#[derive(Debug)]
struct Line {
    cents: i64,
}

#[derive(Inputs)]
struct Order {
    lines: Vec<Line>,
}

fn main() {
    let rule = Program::<Order, i64>::compile("lines[0].cents").unwrap();
    assert_eq!(rule.run(&Order { lines: vec![Line { cents: 900 }] }), Ok(900));
}
