use stackwell::typed::prelude::*;

fn main() {
    let e = expr! { let invert = |n| 100 / n; catch(invert(4), 0) };
    assert_eq!(e.eval(), 25);
}
