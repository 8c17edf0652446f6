use stackwell::typed::prelude::*;

fn main() {
    let items = i64::from(3_u8);
    let e = expr! { items + 1 };
    assert_eq!(e.eval(), 4);
}
