use stackwell::typed::prelude::*;

fn main() {
    let e = expr! { if true { 1 } else { 2 } };
    assert_eq!(e.eval(), 1);
}
