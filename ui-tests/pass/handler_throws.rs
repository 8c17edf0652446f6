use stackwell::typed::prelude::*;

fn main() {
    let e = expr! { catch(throw("first"), 0) };
    assert_eq!(e.eval(), 0);
}
