use stackwell::typed::prelude::*;

fn main() {
    let rates = [7, 19];
    let e = expr! { 100 + rates.get(1).unwrap_or(0) };
    assert_eq!(e.eval(), 119);
}
