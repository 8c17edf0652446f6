use stackwell::typed::prelude::*;

fn main() {
    let e = expr! { let mut total = 1; total += 1; total };
    assert_eq!(e.eval(), 2);
}
