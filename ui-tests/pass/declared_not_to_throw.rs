use stackwell::typed::prelude::*;

fn share(a: i64, b: i64) -> Exp<i64, False, impl Expression<i64>> {
    expr! { catch(a / b, 0) }
}

fn main() {
    assert_eq!(share(6, 2).eval(), 3);
}
