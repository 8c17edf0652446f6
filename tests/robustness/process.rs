//! Measuring a process, and giving a test one to itself.

use std::process::Command;
use std::{env, fs, thread};

/// Runs the calling test again in a new process, after the shell commands in `setup`.
pub fn alone(setup: &str, test: impl FnOnce()) {
    if env::var_os("STACKWELL_ALONE").is_some() {
        return test();
    }
    let output = Command::new("sh")
        .args(["-c", &format!("{setup}\nexec \"$0\" --exact --nocapture \"$1\"")])
        .arg(env::current_exe().unwrap())
        .arg(thread::current().name().unwrap())
        .env("STACKWELL_ALONE", "")
        .output()
        .unwrap();
    let report = String::from_utf8_lossy(&[output.stdout, output.stderr].concat()).into_owned();
    println!("{report}");
    assert!(output.status.success() && report.contains("1 passed"), "{}", output.status);
}

pub fn mappings() -> usize {
    fs::read_to_string("/proc/self/maps").unwrap().lines().count()
}

pub fn resident_kib() -> usize {
    let status = fs::read_to_string("/proc/self/status").unwrap();
    let line = status.lines().find_map(|line| line.strip_prefix("VmRSS:")).unwrap();
    line.trim_end_matches("kB").trim().parse().unwrap()
}

/// How many pages this thread has touched for the first time.
pub fn page_faults() -> usize {
    let stat = fs::read_to_string("/proc/thread-self/stat").unwrap();
    stat.rsplit_once(") ").unwrap().1.split(' ').nth(7).unwrap().parse().unwrap()
}

pub fn setting(name: &str, default: usize) -> usize {
    env::var(name).map_or(default, |value| value.parse().unwrap())
}
