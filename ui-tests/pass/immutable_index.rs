use stackwell::typed::prelude::*;

fn main() {
    let x = var::<U0, i64>();
    let e = let_mut(val(1), seq(assign(x, val(2)), x));
    assert_eq!(e.eval(), 2);
}
