//! The calls that are effects.

/// The effects, and how each is written.
pub(super) const EFFECTS: [(&str, &str); 10] = [
    ("throw", "`throw()` or `throw(\"message\")`, with a literal message"),
    ("catch", "`catch(x, fallback)`"),
    ("print", "`print(x)`"),
    ("get", "`get()`"),
    ("set", "`set(x)`"),
    ("put", "`put(x, then)`"),
    ("choose", "`choose(x, y)`"),
    ("fail", "`fail()`"),
    ("block", "`block(x)`"),
    ("unblock", "`unblock(x)`"),
];

pub fn is_effect(name: &str) -> bool {
    usage(name).is_some()
}

pub(super) fn usage(name: &str) -> Option<&'static str> {
    EFFECTS.iter().find(|(effect, _)| *effect == name).map(|(_, usage)| *usage)
}
