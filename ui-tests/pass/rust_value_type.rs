use stackwell::typed::prelude::*;

fn main() {
    let items = Some(3_i64);
    let e = expr! { items.unwrap_or(0) + 1 };
    assert_eq!(e.eval(), 4);
}
