//! A loaded program whose inputs and result are Rust types.

use std::fmt;
use std::marker::PhantomData;
use std::panic::{RefUnwindSafe, UnwindSafe};

use super::convert::Build;
use super::{Inputs, Loader, Script, Unsupported};
use crate::machine::Machine;
use crate::runtime::{Host, Limits, Outcome, Silent, Stop};
use crate::syntax::LoadError;
#[cfg(feature = "jit")]
use crate::{
    machine::fast::{Shortcut, words::word},
    runtime::lend::layout::address_of,
};

/// A program that was checked, when it was loaded, to take an `In` and give an `Out`.
///
/// It is `Send + Sync + Clone` whatever `In` is, and clones share its code. If `In` borrows, name
/// it with `'static`: a `Program<Order<'static>, bool>` runs on an `Order` of any lifetime.
///
/// ```
/// # #[cfg(feature = "macros")] {
/// #[derive(stackwell::Inputs)]
/// struct Order { cents: i64, items: i64, country: String }
///
/// let text = r#"cents / items > 500 && country == "DE""#;
/// let rule = stackwell::Program::<Order, bool>::compile(text)?;
/// assert!(rule.run(&Order { cents: 1800, items: 3, country: "DE".into() })?);
/// # }
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub struct Program<In, Out> {
    script: Script,
    #[cfg(feature = "jit")]
    shortcut: Shortcut,
    types: PhantomData<fn() -> (In, Out)>,
}

static_assertions::assert_impl_all!(Program<std::rc::Rc<str>, bool>: Send, Sync, Clone);
static_assertions::assert_impl_all!(Program<(), bool>: UnwindSafe, RefUnwindSafe);

impl Loader {
    /// Checks `text` against the fields of `In` and the result `Out`, which is an
    /// [`Output`](crate::Output) or a `Result` of two.
    ///
    /// Those types stand in for [`input`](Loader::input), [`result`](Loader::result) and
    /// [`untyped`](Loader::untyped), which are for scripts.
    pub fn program<In: Inputs, Out: Build>(
        &self,
        text: &str,
    ) -> Result<Program<In, Out>, LoadError> {
        let script = self.load(self.source(text), self.typed_request::<In, Out>(text))?;
        Ok(Program::new(script))
    }
}

impl<In, Out> Program<In, Out> {
    /// Checks `text`, allowing every effect. [`Loader`] has the options.
    // Were these bounds on the impl, rustc would not use the traits' own messages.
    pub fn compile(text: &str) -> Result<Self, LoadError>
    where
        In: Inputs,
        Out: Build,
    {
        Loader::new().program(text)
    }
}

impl<In: Inputs, Out: Build> Program<In, Out> {
    /// Runs it within the default [`Limits`], discarding what it prints.
    #[inline]
    pub fn run(&self, inputs: &In) -> Result<Out, Stop> {
        self.run_with(inputs, &mut Silent::new(), Limits::DEFAULT).into_result()
    }

    /// Runs it with a host and limits. Of a program that chooses, this gives the first result.
    #[inline]
    pub fn run_with(&self, inputs: &In, host: &mut dyn Host, limits: &Limits) -> Outcome<Out> {
        #[cfg(feature = "jit")]
        if !Out::KIND.is_handle() {
            // SAFETY: the script was loaded for an `In` and an `Out`.
            #[allow(unsafe_code)]
            let ran = unsafe { self.shortcut.run(address_of(inputs), Out::KIND, limits) };
            if let Some((word, steps)) = ran
                && let Ok(value) = Out::build(&word::scalar(Out::KIND, word))
            {
                return Outcome::new(Ok(value), steps);
            }
        }
        inputs.with_inputs(|fields| match &self.script.loaded.lending {
            None => self.script.call(fields, None, host, limits),
            Some(lending) => self.script.call_lent(fields, (&lending.plans, inputs), host, limits),
        })
    }
}

impl<In, Out> Program<In, Out> {
    /// `script` must have been loaded for an `In`.
    fn new(script: Script) -> Self {
        // Compiling now keeps the cost out of the first call.
        #[cfg_attr(not(feature = "jit"), expect(unused_variables))]
        let fast = script.loaded.first_fast();
        Program {
            #[cfg(feature = "jit")]
            shortcut: fast.map(|fast| fast.shortcut(script.chosen)).unwrap_or_default(),
            script,
            types: PhantomData,
        }
    }

    /// The same program, run on `machine` and never on another. See [`Script::on`].
    pub fn on(&self, machine: Machine) -> Result<Self, Unsupported> {
        self.script.on(machine).map(Program::new)
    }

    /// The same program without its Rust types, for its effects, text and code.
    pub fn script(&self) -> &Script {
        &self.script
    }
}

impl<In, Out> Clone for Program<In, Out> {
    fn clone(&self) -> Self {
        Program::new(self.script.clone())
    }
}

impl<In, Out> fmt::Debug for Program<In, Out> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Program").field(&self.script).finish()
    }
}
