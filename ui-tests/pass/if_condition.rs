use stackwell::typed::prelude::*;

fn main() {
    let items = 3;
    let e = expr! { if items != 0 { 1 } else { 0 } };
    assert_eq!(e.eval(), 1);
}
