//! Runs one workload on LuaJIT for each line of input, and prints the nanoseconds and the answer.

#[path = "../engines/lua.rs"]
mod lua;
#[path = "../workload.rs"]
mod workload;

fn main() {
    let name = std::env::args().nth(1).expect("a workload's name");
    let workload = workload::Workload::ALL.into_iter().find(|workload| workload.name() == name);
    let mut run = workload.and_then(lua::run).expect("a known workload");
    println!("ready");
    for _ in std::io::stdin().lines() {
        let (time, answer) = run();
        println!("{} {answer}", time.as_nanos());
    }
}
