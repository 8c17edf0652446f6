//! The boilerplate of a type per expression form and per instruction.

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

        impl<$($held,)* $($ghost,)*> crate::typed::data::Sealed for $name<$($held,)* $($ghost,)*> {}
    )*};
}

/// Gives instructions their types and meanings: `impl[…] Instruction: In => Out { equation }`.
///
/// Every impl is also generic in the escape `E` and the scope `Env`, and its equation in the mode
/// `M`. An equation takes the instruction, the stack, the variables and the context.
macro_rules! exec {
    ($(impl[$($generics:tt)*] $code:ty: $from:ty => $to:ty $(where [$($bounds:tt)*])? {
        |$this:pat_param, $stack:pat_param, $vars:pat_param, $cx:pat_param| $equation:expr
    })*) => {$(
        impl<$($generics)*, E, Env: crate::typed::scope::Scope> Code<$from, $to, E, Env> for $code
        $(where $($bounds)*)?
        {
            #[inline(always)]
            fn run<M: Mode>(
                &self,
                $stack: $from,
                $vars: &mut impl Frame<Env>,
                $cx: &mut Context<M>,
            ) -> Flow<$to, E, M> {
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

/// `Data` and `Function` for a function type, whose parameters include `P`, `T` and `X`.
macro_rules! function_type {
    ([$($generics:tt)*] $ty:ty) => {
        #[diagnostic::do_not_recommend]
        impl<$($generics)*, P: DataList, T: Data, X: Bit> Data for $ty {
            fn to_value(&self) -> Value<'_> {
                Value::Function
            }

            fn spelling() -> String {
                format!("fn({}) -> {}", P::spellings().join(", "), T::spelling())
            }
        }

        #[diagnostic::do_not_recommend]
        impl<$($generics)*, P: DataList, T: Data, X: Bit> Function for $ty {
            type Parameters = P;
            type Output = T;
            type Throws = X;
            type App = crate::typed::function::App;
        }
    };
}
