//! The language, as its manual describes it.

mod diagnostics;
mod effects;
mod manual;
mod meaning;
