use stackwell::typed::prelude::*;

fn main() {
    let e = expr! { let mut n = 1; n = 2.5 as i64; n };
    assert_eq!(e.eval(), 2);
}
