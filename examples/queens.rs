//! A search: the eight queens, compiled once and interpreted in three ways.

use std::error::Error;

use stackwell::{Limits, Loader, Silent, Type, Value};

const QUEENS: &str = include_str!("queens.sw");

fn main() -> Result<(), Box<dyn Error>> {
    let script = Loader::new().input("size", Type::Int).script(QUEENS)?;
    let limits = Limits::new();
    let run = script.start(&[Value::Int(8)], &limits)?;

    let first = run.clone().first(&mut Silent::new()).into_result()?;
    println!("the first solution is {first}:");
    let Value::Data(board) = &first else { return Err("a board is a list".into()) };
    for queen in board.parts() {
        let squares = (1..=8).map(|column| if queen == Value::Int(column) { "Q" } else { "." });
        println!("{}", squares.collect::<Vec<_>>().join(" "));
    }

    let all: Vec<_> = run.clone().all(&mut Silent::new()).collect::<Result<_, _>>()?;
    println!("there are {} in all", all.len());
    assert_eq!(all.len(), 92);

    // A random path seldom gets far, so this tries a smaller board.
    let small = script.start(&[Value::Int(4)], &limits)?;
    let attempt = |seed| small.clone().random(seed, &mut Silent::new()).into_result().ok();
    let (seed, board) = (0..).find_map(|seed| Some((seed, attempt(seed)?))).ok_or("no seed")?;
    println!("the seed {seed} finds {board} for four queens");
    Ok(())
}
