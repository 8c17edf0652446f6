use stackwell::typed::prelude::*;

fn main() {
    let e = expr! { let mut n = 0; loop { n += 1; if n == 3 { break; } } n };
    assert_eq!(e.eval(), 3);
}
