use stackwell::typed::prelude::*;

fn main() {
    let e = expr! { let mut n = 3; while n > 0 { n -= 1; } n };
    assert_eq!(e.eval(), 0);
}
