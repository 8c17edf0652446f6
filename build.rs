//! Tells `vm` whether its handlers' last calls will be compiled as jumps.

use std::env::var;

fn main() {
    println!("cargo::rerun-if-changed=build.rs");
    println!("cargo::rustc-check-cfg=cfg(sibling_calls)");
    let is = |name, values: &[&str]| var(name).is_ok_and(|value| values.contains(&&*value));
    // A handler's six arguments must all be in registers.
    if is("OPT_LEVEL", &["2", "3"])
        && is("CARGO_CFG_TARGET_FAMILY", &["unix"])
        && is("CARGO_CFG_TARGET_ARCH", &["x86_64", "aarch64"])
    {
        println!("cargo::rustc-cfg=sibling_calls");
    }
}
