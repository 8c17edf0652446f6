use stackwell::Program;

#[derive(stackwell::Output)]
struct Quote {
    cents: i32,
}

fn main() {
    let rule = Program::<(), Quote>::compile("Quote { cents: 450 }").unwrap();
    assert_eq!(rule.run(&()).unwrap().cents, 450);
}
