use stackwell::typed::prelude::*;

fn main() {
    let price = 5;
    let e = expr! { price * 2 };
    assert_eq!(e.eval(), price * 2);
}
