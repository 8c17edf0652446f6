//! The programs that are also Rust, compiled from the text that the machines run: by rustc alone,
//! for which `Cargo.toml` turns overflow checks on, and through `include_rules!`.

macro_rules! programs {
    ($($name:ident $path:tt)*) => {
        $(mod $name {
            #[allow(dead_code, reason = "`main` only prints the answer")]
            #[allow(clippy::needless_range_loop, reason = "Stackwell has no `iter_mut`")]
            pub mod rust {
                include!(concat!("../", $path));
                pub fn run() -> f64 {
                    answer() as f64
                }
            }

            pub mod typed {
                stackwell::include_rules!($path);
            }
        })*

        /// The answer of a program on data.
        pub fn rust(name: &str) -> f64 {
            match name {
                $(stringify!($name) => $name::rust::run(),)*
                _ => panic!("there is no program {name}"),
            }
        }

        /// The same, as typed code.
        pub fn typed(name: &str) -> f64 {
            match name {
                $(stringify!($name) => $name::typed::answer().try_eval().unwrap() as f64,)*
                _ => panic!("there is no program {name}"),
            }
        }
    };
}

programs! {
    sieve "programs/sieve.sw"
    nbody "programs/nbody.sw"
    orders "programs/orders.sw"
    trees "programs/trees.sw"
    words "programs/words.sw"
}

pub mod fib {
    stackwell::include_rules!("programs/fib_items.sw");
}

pub mod quote {
    use crate::records::{Order, Tier};

    include!("../programs/quote.sw");
    pub const MAIN: fn(&Order) -> i64 = main;
}

pub mod policy {
    use crate::records::Pod;

    include!("../programs/policy.sw");
    pub const MAIN: fn(&Pod) -> bool = main;
}
