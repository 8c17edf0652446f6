//! Checks that only word errors. Each asks first what an impl would demand anyway, through a trait
//! that has a message.

pub mod blame;
pub mod fit;
pub mod needs;
pub mod rule;
