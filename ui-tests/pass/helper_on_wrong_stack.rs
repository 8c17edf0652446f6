use stackwell::typed::prelude::*;

fn square<S, E>() -> impl Code<HCons<i64, S>, HCons<i64, S>, E> {
    dup().then(mul())
}

fn main() {
    push(2).then(square()).exec(hlist![]);
}
