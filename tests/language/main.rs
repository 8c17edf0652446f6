//! The language, as its manual describes it.

mod advice;
mod diagnostics;
mod effects;
mod first_attempts;
mod manual;
mod meaning;
mod recovery;
mod warnings;
