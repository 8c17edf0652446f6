//! Runs one workload on LuaJIT for each line of input, and prints the nanoseconds and the answer.

#[path = "../engines/lua.rs"]
mod lua;
#[path = "../records.rs"]
mod records;
#[path = "../workload.rs"]
mod workload;

fn main() {
    let name = std::env::args().nth(1).expect("a workload's name");
    let workload = workload::Workload::ALL.into_iter().find(|workload| workload.name() == name);
    let Some(mut run) = lua::run(workload.expect("a known workload")) else {
        return println!("declined");
    };
    println!("ready");
    for _ in std::io::stdin().lines() {
        let (time, answer) = run();
        println!("{} {answer}", time.as_nanos());
    }
}
