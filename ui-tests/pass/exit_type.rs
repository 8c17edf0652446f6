use stackwell::typed::prelude::*;

fn main() {
    label(val(1) + exit::<U0, _>().with(val(2))).eval();
}
