//! The workloads as compiled typed code.

use stackwell::typed::prelude::*;

pub fn collatz(size: i64) -> i64 {
    let e = expr! {
        let mut total = 0;
        for start in 1..=size {
            let mut n = start;
            while n != 1 {
                n = if n % 2 == 0 { n / 2 } else { n * 3 + 1 };
                total += 1;
            }
        }
        total
    };
    e.compile().exec(HNil).head
}

pub fn mandel(size: i64) -> i64 {
    let e = expr! {
        let mut inside = 0;
        for py in 0..size {
            let ci = -1.5 + 3.0 * py as f64 / size as f64;
            for px in 0..size {
                let cr = -2.0 + 3.0 * px as f64 / size as f64;
                let mut zr = 0.0;
                let mut zi = 0.0;
                let mut k = 0;
                while k < 100 && zr * zr + zi * zi <= 4.0 {
                    let next = zr * zr - zi * zi + cr;
                    zi = 2.0 * zr * zi + ci;
                    zr = next;
                    k += 1;
                }
                if k == 100 { inside += 1; }
            }
        }
        inside
    };
    e.compile().exec(HNil).head
}

pub fn closures(size: i64) -> i64 {
    let e = expr! {
        let make_adder = |i: i64| |x: i64| x + i;
        let mut acc = 0;
        for i in 0..size {
            let add = make_adder(i);
            acc = add(acc) % 1000003;
        }
        acc
    };
    e.compile().exec(HNil).head
}

pub fn catch(size: i64) -> i64 {
    let e = expr! {
        let mut acc = 0;
        for i in 0..size {
            acc += catch(100 / (i % 4), 1);
        }
        acc
    };
    e.compile().exec(HNil).head
}

pub fn rule(origin: &str, country: &str, value: i64, adults: i64) -> bool {
    let e = expr! { (origin == "MOW" || country == "RU") && (value >= 100 || adults == 1) };
    e.compile().exec(HNil).head
}

pub fn formula(x: f64, y: f64, z: f64) -> f64 {
    let e = expr! { x*0.2*5.0/4.0 + x*2.0*4.0*y + 3.0*y*y - z/(1.0+x*x) };
    e.compile().exec(HNil).head
}
