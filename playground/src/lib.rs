//! The library as a WebAssembly module. `web/wasm.js` is the other side of these exports.

mod answer;
mod clock;
mod inputs;
mod report;
mod request;

// The page infers types from JSON just as `--data` does.
#[allow(dead_code)]
#[path = "../../src/bin/stackwell/infer.rs"]
mod infer;
#[allow(dead_code)]
#[path = "../../src/bin/stackwell/sample.rs"]
mod sample;

use std::cell::RefCell;

use serde_json::json;

thread_local! {
    /// A request, and then its answer.
    static BUFFER: RefCell<Vec<u8>> = const { RefCell::new(Vec::new()) };
}

/// Makes the buffer `length` bytes long, and says where it is.
#[unsafe(no_mangle)]
pub extern "C" fn buffer(length: usize) -> *mut u8 {
    BUFFER.with_borrow_mut(|buffer| {
        buffer.resize(length, 0);
        buffer.as_mut_ptr()
    })
}

/// Replaces the request in the buffer with its answer, and gives the length of that.
#[unsafe(no_mangle)]
pub extern "C" fn ask() -> usize {
    clock::install();
    let answer = match serde_json::from_slice(&BUFFER.take()) {
        Ok(request) => answer::answer(&request),
        Err(error) => json!({"outcome": "refused", "message": error.to_string()}),
    };
    BUFFER.set(answer.to_string().into_bytes());
    BUFFER.with_borrow(Vec::len)
}
