use stackwell::typed::prelude::*;

fn main() {
    let e = expr! { let mut n = 0; while n != 3 { n += 1; } n };
    assert_eq!(e.eval(), 3);
}
