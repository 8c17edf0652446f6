// error: this expression may throw, and nothing catches
use stackwell::typed::prelude::*;

fn main() {
    let (cents, people) = (1000, 3);
    let e = expr! {
        let each = catch(cents / people, 0);
        let half = each / 2;
        let left = cents % people;
        let tip = if left > 0 { 1 } else { 0 };
        half + left + tip
    };
    assert_eq!(e.eval(), 168);
}
