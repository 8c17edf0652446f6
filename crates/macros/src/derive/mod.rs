//! `#[derive(Inputs)]` and `#[derive(Output)]`

mod inputs;
mod item;
mod lend;
mod output;

pub(crate) use self::inputs::inputs;
pub(crate) use self::output::output;
