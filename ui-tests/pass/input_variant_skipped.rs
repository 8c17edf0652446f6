#[derive(stackwell::Inputs)]
enum Tier {
    Basic,
}

fn main() {
    assert_eq!(Tier::Basic as i64, 0);
}
