//! The boilerplate of a type per expression form and per instruction.

/// Marks types that a value mentions but does not hold.
pub type Ghost<T> = std::marker::PhantomData<fn() -> T>;

/// Declares nodes of a syntax tree: `Name[Held; Mentioned](fields)`.
///
/// A derive would demand `Clone` of the types that a node only mentions, such as stack shapes.
macro_rules! data {
    ($(
        $(#[$doc:meta])*
        pub struct $name:ident[$($held:ident),*; $($ghost:ident),*]($($field:ident: $ty:ty),*);
    )*) => {$(
        $(#[$doc])*
        #[must_use]
        pub struct $name<$($held,)* $($ghost,)*> {
            $(pub(in crate::typed) $field: $ty,)*
            #[allow(unused_parens, clippy::type_complexity)]
            ghost: std::marker::PhantomData<fn() -> ($($ghost),*)>,
        }

        impl<$($held,)* $($ghost,)*> $name<$($held,)* $($ghost,)*> {
            #[inline(always)]
            pub(in crate::typed) fn new($($field: $ty),*) -> Self {
                $name { $($field,)* ghost: std::marker::PhantomData }
            }
        }

        #[allow(clippy::non_canonical_clone_impl, reason = "only some nodes are always `Copy`")]
        impl<$($held: Clone,)* $($ghost,)*> Clone for $name<$($held,)* $($ghost,)*> {
            #[inline(always)]
            fn clone(&self) -> Self {
                Self::new($(Clone::clone(&self.$field)),*)
            }
        }

        impl<$($held: Copy,)* $($ghost,)*> Copy for $name<$($held,)* $($ghost,)*> {}

        impl<$($held: std::fmt::Debug,)* $($ghost,)*> std::fmt::Debug
            for $name<$($held,)* $($ghost,)*>
        {
            fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
                f.debug_tuple(stringify!($name))$(.field(&self.$field))*.finish()
            }
        }

        impl<$($held,)* $($ghost,)*> crate::typed::value::data::Sealed for $name<$($held,)* $($ghost,)*> {}
    )*};
}

/// Gives instructions their types and meanings: `impl[…] Instruction: In => Out { equation }`.
///
/// Every impl is also generic in the escape `E` and the scope `Env`, and its equation in the mode
/// `M`. An equation takes the instruction, the stack, the variables, the `fn` items and the context.
macro_rules! exec {
    ($(impl[$($generics:tt)*] $code:ty: $from:ty => $to:ty $(where [$($bounds:tt)*])? {
        |$this:pat_param, $stack:pat_param, $vars:pat_param, $fns:pat_param, $cx:pat_param| $equation:expr
    })*) => {$(
        impl<$($generics)*, E, Env: crate::typed::run::scope::Scope> Code<$from, $to, E, Env> for $code
        $(where $($bounds)*)?
        {
            #[inline(always)]
            fn run<M: Mode>(
                &self,
                $stack: $from,
                $vars: &mut impl Frame<Env::Locals>,
                $fns: &impl Table<Env::Items>,
                $cx: &mut Context<M>,
            ) -> Flow<$to, E, M, Env::Exits> {
                let $this = self;
                $equation
            }
        }
    )*};
}

/// `Display` for operations that print as one word.
macro_rules! mnemonics {
    ($($ty:ident $word:literal),*) => {$(
        impl std::fmt::Display for $ty {
            fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
                f.write_str($word)
            }
        }
    )*};
}

/// `Data`, `Function` and `Literal` for a function type, whose parameters include `P`, `T` and `X`.
macro_rules! function_type {
    ([$($generics:tt)*] $ty:ty) => {
        #[diagnostic::do_not_recommend]
        impl<$($generics)*, P: DataList, T: Data, X: Bit> Data for $ty {
            fn to_value(&self) -> Value<'_> {
                Value::Function
            }

            fn shape() -> crate::typed::value::data::Shape {
                crate::typed::value::data::Shape::Function(P::shapes(), Box::new(T::shape()))
            }
        }

        #[diagnostic::do_not_recommend]
        impl<$($generics)*, P: DataList, T: Data, X: Bit> Function for $ty {
            type Parameters = P;
            type Output = T;
            type Throws = X;
            type App = crate::typed::value::function::App;
        }

        #[diagnostic::do_not_recommend]
        impl<$($generics)*, P: DataList, T: Data, X: Bit> Literal for $ty {
            type Data = Self;
            type Constant = Self;

            #[inline(always)]
            fn into_constant(self) -> Self {
                self
            }
        }
    };
}

/// Gives instructions their notation, and with it their methods: `[…] Instruction: |this| format`.
///
/// After `=>` comes the number of handlers that the instruction removes, if it can remove any.
macro_rules! notation {
    ($([$($generics:tt)*] $code:ty: |$this:pat_param| $($format:expr),+ $(=> $unmarks:expr)?;)*) => {$(
        notation!(@needing [$($generics)*] $code: |$this| $($format),+ $(=> $unmarks)?);

        #[diagnostic::do_not_recommend]
        impl<Stack, $($generics)*> crate::typed::words::fit::Follows<Stack> for $code {
            type Checked = ();
        }
    )*};
    (@needing [$($generics:tt)*] $code:ty: |$this:pat_param| $($format:expr),+ $(=> $unmarks:expr)?) => {
        impl<$($generics)*> std::fmt::Display for $code {
            fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
                let $this = self;
                write!(f, $($format),+)
            }
        }

        impl<$($generics)*> Instructions for $code {
            $(const UNMARKS: Option<u32> = $unmarks;)?
        }

        #[diagnostic::do_not_recommend]
        impl<Escape, $($generics)*> crate::typed::words::fit::Fits<Escape> for $code {
            type Same = Self;

            #[inline(always)]
            fn fit(&self) -> &Self {
                self
            }
        }
    };
}

/// Gives a form of type `$ty` its three equations. Every impl is also generic in `Env`; `eval` is
/// in the mode `M`, both compilers in the place `P`, and `comp` in the continuation `K` and `Out`.
macro_rules! terms {
    ($(impl[$($generics:tt)*] $node:ty: $ty:ty, $bit:ty $(where [$($bounds:tt)*])? {
        $this:pat_param =>
        eval($vars:pat_param, $fns:pat_param, $cx:pat_param) = $eval:expr;
        compile: $code:ty = $compile:expr;
        comp($k:pat_param): $continued:ty = $comp:expr;
    })*) => {$(
        impl<$($generics)*, Env: Scope> Term<$ty, $bit, Env> for $node $(where $($bounds)*)? {
            type Code<P: Place<$bit>> = $code;
            type Comp<P: Place<$bit>, K: Code<With<$ty, P>, Out, P::Escape, Env>, Out> = $continued;

            #[inline(always)]
            fn eval<M: Mode>(
                &self,
                $vars: &mut impl Frame<Env::Locals>,
                $fns: &impl Table<Env::Items>,
                $cx: &mut Context<M>,
            ) -> Eval<$ty, $bit, M, Env::Exits> {
                let $this = self;
                $eval
            }

            #[inline(always)]
            fn compile<P: Place<$bit>>(&self) -> Self::Code<P> {
                let $this = self;
                $compile
            }

            #[inline(always)]
            fn comp<P: Place<$bit>, K, Out>(&self, $k: K) -> Self::Comp<P, K, Out>
            where
                K: Code<With<$ty, P>, Out, P::Escape, Env>,
            {
                let $this = self;
                $comp
            }
        }
    )*};
}

/// Implements the trait `$name` alike for several types.
#[cfg(feature = "macros")]
macro_rules! each {
    (@ $name:path, [$($generics:tt)*] $ty:ty, { $($items:tt)* }) => {
        #[diagnostic::do_not_recommend]
        impl<$($generics)*> $name for $ty { $($items)* }
    };
    ($name:path: $($generics:tt $($ty:ty),+ => $items:tt)*) => {
        $($(each!(@ $name, $generics $ty, $items);)+)*
    };
}
