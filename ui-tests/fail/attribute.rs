// error: the attribute `cfg` is not supported
use stackwell::typed::prelude::*;

fn main() {
    let e = expr! { #[cfg(debug_assertions)] print(1); 2 };
    assert_eq!(e.eval(), 2);
}
