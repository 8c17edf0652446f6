use stackwell::typed::prelude::*;

fn main() {
    let (cents, items) = (900, 3);
    let e = expr! { catch(cents / items, 0) };
    assert_eq!(e.eval(), 300);
}
