// error: this label gives `i64`, but an `exit` leaves it with `bool`
use stackwell::typed::prelude::*;

fn main() {
    label(val(1) + exit::<U0, _>().with(val(true))).eval();
}
