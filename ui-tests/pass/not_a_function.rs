use stackwell::typed::prelude::*;

fn main() {
    let e = expr! { let rate = 3; rate * (1 + 1) };
    assert_eq!(e.eval(), 6);
}
