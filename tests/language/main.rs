//! The language, as its manual describes it.

mod advice;
mod data;
mod diagnostics;
mod effects;
mod examples;
mod first_attempts;
mod library;
mod manual;
mod meaning;
mod recovery;
mod refusals;
mod rust;
mod warnings;
