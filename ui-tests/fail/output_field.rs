// error: a program cannot give the field `note`
use stackwell::{Output, Program};

#[derive(Output)]
struct Quote {
    note: &'static str,
}

fn main() {
    let rule = Program::<(), Quote>::compile(r#"Quote { note: "bulk" }"#).unwrap();
    assert_eq!(rule.run(&()).unwrap().note, "bulk");
}
