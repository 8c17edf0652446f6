use stackwell::typed::prelude::*;

fn main() {
    let rate: f64 = 0.5;
    let e = expr! { rate * (1.0 + 1.0) };
    assert_eq!(e.eval(), 1.0);
}
