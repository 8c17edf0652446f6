// error: the declared type is wrong about whether this expression may throw
use stackwell::typed::prelude::*;

fn share(a: i64, b: i64) -> Exp<i64, False, impl Expression<i64>> {
    expr! { a / b }
}

fn main() {
    assert_eq!(share(6, 2).eval(), 3);
}
