// error: declared to run outside any `mark` or label
use stackwell::typed::prelude::*;

fn square<S>() -> impl Code<HCons<i64, S>, HCons<i64, S>> {
    dup().then(mul())
}

fn main() {
    let code = mark(push(0), push(4).then(square()).then(unmark()));
    assert_eq!(code.exec(hlist![]), hlist![16]);
}
