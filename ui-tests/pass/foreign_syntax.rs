use stackwell::typed::prelude::*;

fn main() {
    let e = expr! { (1 < 2) as i64 };
    assert_eq!(e.eval(), 1);
}
