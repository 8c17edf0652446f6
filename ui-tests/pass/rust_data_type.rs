use stackwell::typed::prelude::*;

fn main() {
    let prices = [0.5_f64, 2.0];
    let e = expr! { prices.iter().sum::<f64>() };
    assert_eq!(e.eval(), 2.5);
}
