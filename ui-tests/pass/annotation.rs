use stackwell::typed::prelude::*;

fn main() {
    let e = expr! { let rate: f64 = 1.0; rate };
    assert_eq!(e.eval(), 1.0);
}
