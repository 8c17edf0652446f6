// error: no label
use stackwell::typed::prelude::*;

fn main() {
    label(val(1) + exit::<U1, _>().with(val(2))).eval();
}
