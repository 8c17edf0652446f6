//! Large expressions build under the default recursion limit, and mean what they should.

use stackwell::typed::prelude::*;

macro_rules! gives {
    ($expected:expr, { $($text:tt)* }) => {{
        let e = expr! { $($text)* };
        assert_eq!(e.eval(), $expected);
        assert_eq!(e.compile().exec(hlist![]), hlist![$expected]);
    }};
}

/// Calls `$then!` with `$text` doubled once for each `*`, and the halves joined by `$join`.
macro_rules! doubled {
    ($then:ident [$($first:tt)*] [] [$($join:tt)*] $($text:tt)*) => {
        $then!($($first)* { $($text)* })
    };
    ($then:ident $first:tt [* $($rest:tt)*] [$($join:tt)*] $($text:tt)*) => {
        doubled!($then $first [$($rest)*] [$($join)*] $($text)* $($join)* $($text)*)
    };
}

#[test]
fn a_tree_of_512_leaves() {
    macro_rules! tree {
        ([] $tree:tt) => { gives!(512 * 3, { $tree }) };
        ([* $($rest:tt)*] $tree:tt) => { tree!([$($rest)*] ($tree + $tree)) };
    }
    tree!([* * * * * * * * *] 3);
}

#[test]
fn a_chain_of_64_terms() {
    let x = 5;
    doubled!(gives [64 * 5,] [* * * * * *] [+] x);
}

#[test]
fn a_sum_of_64_ifs_each_with_a_catch() {
    let x = 0;
    doubled!(gives [64 * 7,] [* * * * * *] [+] (if x < 1 { catch(1 / x, 7) } else { 0 }));
}

#[test]
fn a_chain_of_64_else_ifs_each_with_a_catch() {
    macro_rules! with_final_else {
        ({ $($arms:tt)* }) => { gives!(64, { $($arms)* else { get() } }) };
    }
    doubled!(with_final_else [] [* * * * * *] [else] if set(get() + 1) < 0 { catch(1 / get(), 7) });
}

#[test]
fn a_row_of_40_lets() {
    macro_rules! five_times {
        ($n:ident { $($lets:tt)* }) => {
            gives!(40, {
                let first = 0;
                let $n = first;
                $($lets)* $($lets)* $($lets)* $($lets)* $($lets)*
                $n + first
            })
        };
    }
    doubled!(five_times [n] [* * *] [] let n = n + 1;);
}

#[test]
fn a_block_of_256_statements() {
    macro_rules! then_get {
        ({ $($statements:tt)* }) => { gives!(256, { $($statements)* get() }) };
    }
    doubled!(then_get [] [* * * * * * * *] [] set(get() + 1););
}

#[test]
fn a_chain_of_16_closures_keeps_its_bit() {
    macro_rules! after_first {
        ($f:ident { $($lets:tt)* }) => {
            gives!(16, { let $f = |n| catch(1 / n, n); $($lets)* $f(0) })
        };
    }
    doubled!(after_first [f] [* * * *] [] let f = |n| f(n) + 1;);
}
