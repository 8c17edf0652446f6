//! Running other programs, the `stackwell` command among them.

use std::path::PathBuf;
use std::process::{Command, Output};
use std::sync::LazyLock;
use std::sync::atomic::{AtomicUsize, Ordering};

use serde_json::Value as Json;

/// The file that `STACKWELL` names, or else a release build of this checkout, made on first use.
pub static STACKWELL: LazyLock<PathBuf> =
    LazyLock::new(|| std::env::var_os("STACKWELL").map_or_else(build, PathBuf::from));

fn build() -> PathBuf {
    eprintln!("building the command…");
    let built = finish(
        Command::new(env!("CARGO"))
            .args(["build", "--release", "--bin", "stackwell", "--message-format=json"])
            .args(["--manifest-path", concat!(env!("CARGO_MANIFEST_DIR"), "/../Cargo.toml")]),
    );
    (serde_json::Deserializer::from_slice(&built.stdout).into_iter::<Json>())
        .find_map(|message| Some(message.ok()?["executable"].as_str()?.into()))
        .expect("cargo names the executable")
}

/// Runs a command that must succeed.
pub fn finish(command: &mut Command) -> Output {
    let output = command.output().unwrap_or_else(|error| panic!("{command:?}: {error}"));
    assert!(output.status.success(), "{command:?}: {}", String::from_utf8_lossy(&output.stderr));
    output
}

/// Whether a tool that the benchmark can do without is there. Says so if it is not.
pub fn installed(tool: &str) -> bool {
    let found = Command::new(tool).arg("--version").output().is_ok_and(|o| o.status.success());
    if !found {
        eprintln!("`{tool} --version` fails, so what needs it is left out");
    }
    found
}

/// A file beside the benchmark's executable, removed when this is dropped.
pub struct Scratch(pub PathBuf);

impl Scratch {
    pub fn new(contents: impl AsRef<[u8]>) -> Scratch {
        static NEXT: AtomicUsize = AtomicUsize::new(0);
        let name =
            format!("scratch-{}-{}", std::process::id(), NEXT.fetch_add(1, Ordering::Relaxed));
        let path = std::env::current_exe().unwrap().with_file_name(name);
        std::fs::write(&path, contents).unwrap();
        Scratch(path)
    }
}

impl Drop for Scratch {
    fn drop(&mut self) {
        let _ = std::fs::remove_file(&self.0);
    }
}
