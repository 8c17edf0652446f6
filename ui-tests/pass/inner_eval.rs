use stackwell::typed::prelude::*;

fn main() {
    let e = expr! { 1 + print(2) };
    assert_eq!(e.eval(), 3);
}
