use stackwell::typed::prelude::*;

fn main() {
    let e = expr! { let mut n = 0; let bump = |n| n + 1; n = bump(n); n };
    assert_eq!(e.eval(), 1);
}
