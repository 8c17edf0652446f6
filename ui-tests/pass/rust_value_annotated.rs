use stackwell::typed::prelude::*;

fn main() {
    let cents: i64 = 200;
    let e = expr! { let total: f64 = cents as f64; total };
    assert_eq!(e.eval(), 200.0);
}
