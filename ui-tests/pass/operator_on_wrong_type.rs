use stackwell::typed::prelude::*;

fn main() {
    let e = expr! { true as i64 + true as i64 };
    assert_eq!(e.eval().to_string(), "2");
}
