use stackwell::typed::prelude::*;

fn main() {
    let parse = |text: &str| text.parse::<i64>();
    let e = expr! { catch(parse("7"), 0) };
    assert_eq!(e.eval(), 7);
}
