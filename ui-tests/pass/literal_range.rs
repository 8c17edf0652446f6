use stackwell::typed::prelude::*;

fn main() {
    let e = expr! { -9223372036854775808 };
    assert_eq!(e.eval(), i64::MIN);
}
