use stackwell::typed::prelude::*;

fn main() {
    let e = expr! { print(1); 2 };
    assert_eq!(e.eval(), 2);
}
