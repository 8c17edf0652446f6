//! The tests that a text holds.

use crate::check::draft::Draft;
use crate::runtime::{Stop, StopKind, Value};
use crate::syntax::names;

/// A `#[test] fn`. To run it, load the text with its name as the [`entry`](crate::Loader::entry).
///
/// ```
/// use stackwell::{Loader, Script};
///
/// let text = "#[test] #[should_panic] fn empty() { vec![1][1]; }";
/// for test in Script::compile(text)?.tests() {
///     let result = Loader::new().entry(test.name()).script(text)?.run(&[]);
///     assert!(test.passes(result.as_ref()));
/// }
/// # Ok::<(), stackwell::LoadError>(())
/// ```
#[derive(Clone, Debug)]
pub struct Test {
    name: String,
    is_ignored: bool,
    expected_panic: Option<String>,
}

impl Test {
    pub(super) fn all(draft: &Draft, text: &str) -> Vec<Test> {
        let tests = draft.functions.iter().filter_map(|function| {
            let find = |name| function.attributes.iter().find(|it| !it.is_serde && it.name == name);
            find("test")?;
            Some(Test {
                name: names(&text[function.span.range()]).next()?.to_owned(),
                is_ignored: find("ignore").is_some(),
                expected_panic: find("should_panic").map(|it| it.value.clone().unwrap_or_default()),
            })
        });
        tests.collect()
    }

    /// The name of its `fn`.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// Whether it is marked `#[ignore]`.
    pub fn is_ignored(&self) -> bool {
        self.is_ignored
    }

    /// If it is marked `#[should_panic]`, what the message must contain, which may be nothing.
    pub fn expected_panic(&self) -> Option<&str> {
        self.expected_panic.as_deref()
    }

    /// Whether a run that ended so is a pass. An `Err` fails; a throw or an overflow is a panic.
    pub fn passes(&self, result: Result<&Value<'_>, &Stop>) -> bool {
        match (result, &self.expected_panic) {
            (Ok(Value::Data(data)), None) => data.name() != Some("Err"),
            (Ok(_), None) => true,
            (Err(stop), Some(expected)) => {
                matches!(stop.kind(), StopKind::Exception | StopKind::Overflow | StopKind::Panic)
                    && stop.message().contains(expected)
            }
            _ => false,
        }
    }
}
