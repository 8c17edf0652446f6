// error: declared for another stack
use stackwell::typed::prelude::*;

fn square<S, E>() -> impl Code<HCons<i64, S>, HCons<i64, S>, E> {
    dup().then(mul())
}

fn main() {
    push(1.5).then(square()).exec(hlist![]);
}
