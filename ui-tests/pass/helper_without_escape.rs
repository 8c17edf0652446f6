use stackwell::typed::prelude::*;

fn square<S, E>() -> impl Code<HCons<i64, S>, HCons<i64, S>, E> {
    dup().then(mul())
}

fn main() {
    let code = mark(push(0), push(4).then(square()).then(unmark()));
    assert_eq!(code.exec(hlist![]), hlist![16]);
}
