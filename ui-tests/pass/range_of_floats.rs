use stackwell::typed::prelude::*;

fn main() {
    let e = expr! { for i in 0..3 { set(i); } get() };
    assert_eq!(e.eval(), 2);
}
