use stackwell::typed::prelude::*;

fn main() {
    let e = let_(val(1), var::<U0, i64>());
    assert_eq!(e.eval(), 1);
}
