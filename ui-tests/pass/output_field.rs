use stackwell::{Output, Program};

#[derive(Output)]
struct Quote {
    note: String,
}

fn main() {
    let rule = Program::<(), Quote>::compile(r#"Quote { note: "bulk" }"#).unwrap();
    assert_eq!(rule.run(&()).unwrap().note, "bulk");
}
