use stackwell::{Inputs, Program};

#[derive(Inputs)]
struct Order {
    cents: u64,
    #[stackwell(skip)]
    placed: Option<std::time::Instant>,
}

fn main() {
    let (rule, order) = (Program::<Order, bool>::compile("cents > 500"), Order { cents: 900, placed: None });
    assert_eq!((rule.unwrap().run(&order), order.placed), (Ok(true), None));
}
