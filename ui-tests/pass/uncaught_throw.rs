use stackwell::typed::prelude::*;

fn main() {
    let e = catch(val(1) + throw(), val(2));
    assert_eq!(e.compile().exec(hlist![]), hlist![2]);
}
