use stackwell::typed::prelude::*;

fn main() {
    let e = val(1) + val(true).as_i64();
    assert_eq!(e.eval(), 2);
}
