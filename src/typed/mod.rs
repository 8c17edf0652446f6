//! Expressions and stack code that rustc checks.
