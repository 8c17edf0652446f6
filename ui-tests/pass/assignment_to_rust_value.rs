use stackwell::typed::prelude::*;

fn main() {
    let total = 1;
    let e = expr! { let mut total = total; total += 1; total };
    assert_eq!(e.eval(), total + 1);
}
