use stackwell::typed::prelude::*;

fn main() {
    let rates = [7, 19];
    let rate = rates[1];
    let e = expr! { 100 + rate };
    assert_eq!(e.eval(), 100 + rates[1]);
}
