use stackwell::typed::prelude::*;

fn main() {
    let e = expr! { 16.0.sqrt() };
    assert_eq!(e.eval(), 4.0);
}
