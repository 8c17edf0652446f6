use stackwell::typed::prelude::*;

fn main() {
    let cents: i64 = 200;
    let e = expr! { cents as f64 * 1.5 };
    assert_eq!(e.eval(), 300.0);
}
