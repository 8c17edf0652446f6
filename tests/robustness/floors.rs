//! The oldest version of each dependency that the manifests allow is the one that is tested.

use std::process::Command;

use serde_json::Value as Json;

#[test]
fn every_floor_is_the_locked_version() {
    let root = env!("CARGO_MANIFEST_DIR");
    let lock = std::fs::read_to_string(format!("{root}/Cargo.lock")).unwrap();
    let arguments = ["metadata", "--offline", "--no-deps", "--format-version=1"];
    let output = Command::new(env!("CARGO")).args(arguments).current_dir(root).output().unwrap();
    let metadata: Json = serde_json::from_slice(&output.stdout).unwrap();
    let packages = metadata["packages"].as_array().unwrap().iter();
    let untested: Vec<_> = packages
        .flat_map(|package| package["dependencies"].as_array().unwrap())
        .filter(|dependency| dependency["kind"] != "dev")
        .map(|dependency| ["name", "req"].map(|key| dependency[key].as_str().unwrap()))
        .filter(|[name, requirement]| {
            let floor = requirement.trim_start_matches(['^', '=']);
            let mut lines = lock.lines().zip(lock.lines().skip(1));
            let (name, version) = (format!("name = \"{name}\""), format!("version = \"{floor}\""));
            !lines.any(|pair| pair == (&name, &version))
        })
        .collect();
    assert!(untested.is_empty(), "write the version in Cargo.lock, in full, for {untested:?}");
}
