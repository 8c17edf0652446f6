use stackwell::typed::prelude::*;

fn main() {
    let e = expr! { catch(1 / 0, 0) };
    assert_eq!(e.eval(), 0);
}
