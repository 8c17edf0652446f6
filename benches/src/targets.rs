//! The ratios that the project sets itself targets for.

use Bound::{AtLeast, AtMost};

use crate::engines::PEERS;
use crate::measure::Times;
use crate::memory::Peaks;

const FIVE: [&str; 5] = ["fib", "collatz", "mandel", "closures", "catch"];
const DATA: [&str; 5] = ["sieve", "nbody", "orders", "trees", "words"];
const NESTED: [&str; 2] = ["quote", "policy"];

/// Everything that one run of the benchmark finds.
pub struct Results {
    pub times: Times,
    /// Each machine's most allocations per call, over the long list and the long `match`.
    pub allocations: Vec<(&'static str, f64)>,
    pub peaks: Vec<Peaks>,
}

#[derive(Clone, Copy)]
pub enum Bound {
    AtMost(f64),
    AtLeast(f64),
}

pub struct Target {
    pub what: String,
    pub bound: Bound,
    pub measured: f64,
}

impl Target {
    pub fn is_met(&self) -> bool {
        match self.bound {
            AtMost(bound) => self.measured <= bound,
            AtLeast(bound) => self.measured >= bound,
        }
    }
}

/// Those that lack a measurement are left out.
pub fn all(results: &Results) -> Vec<Target> {
    let mut list = List { times: &results.times, targets: Vec::new() };
    list.typed();
    list.jit();
    list.vm();
    list.others();
    for machine in ["jit", "vm"] {
        list.lookups(machine, &results.allocations);
    }
    for Peaks { program, sizes: [rust, jit, vm] } in &results.peaks {
        if DATA.contains(program) {
            let what = format!("peak memory over Rust's, {program}, the worse of `jit` and `vm`");
            list.add(&what, AtMost(3.0), Some(jit.max(*vm) / rust));
        }
    }
    list.targets
}

struct List<'a> {
    times: &'a Times,
    targets: Vec<Target>,
}

impl List<'_> {
    fn typed(&mut self) {
        let (what, pair) = ("typed code's time over Rust's", ("typed", "Rust"));
        let expressions = ["collatz", "mandel", "closures", "catch", "rule", "formula"];
        self.worst(&format!("{what}, `expr!`"), AtMost(1.1), pair, &expressions);
        self.each(what, AtMost(1.1), pair, &["fib"]);
        self.mean(&format!("{what}, five programs on data"), AtMost(1.25), pair, &DATA);
    }

    fn jit(&mut self) {
        let (what, pair) = ("`jit`'s time over Rust's", ("jit", "Rust"));
        self.mean(&format!("{what}, five scalar programs"), AtMost(1.5), pair, &FIVE);
        self.mean(&format!("{what}, five programs on data"), AtMost(1.7), pair, &DATA);
        self.each(what, AtMost(1.5), pair, &["strings"]);
        self.each(what, AtMost(2.0), pair, &NESTED);

        let (what, pair) = ("`jit`'s speed over LuaJIT's", ("LuaJIT", "jit"));
        self.mean(&format!("{what}, fib, collatz and mandel"), AtLeast(1.0), pair, &FIVE[..3]);
        self.worst(&format!("{what}, five programs on data"), AtLeast(1.0), pair, &DATA);

        let what = "`jit`'s speed over Roto's, the four programs on data that it can run";
        self.worst(what, AtLeast(1.0), ("Roto", "jit"), &DATA[..4]);
        self.each("`jit`'s time over Roto's", AtMost(1.1), ("jit", "Roto"), &["formula"]);
        self.each("`jit`'s speed over cel's", AtLeast(10.0), ("cel", "jit"), &NESTED);
        for workload in ["rule", "formula"] {
            let peers = PEERS.into_iter().filter(|&peer| peer != "Roto");
            let what = format!("`jit`'s speed over the fastest peer's but Roto's, {workload}");
            self.add(&what, AtLeast(5.0), self.lead("jit", peers, workload));
        }
        let load = self.times.get("load", "jit").map(|seconds| seconds * 1e3);
        self.add("`jit`, milliseconds to load and compile the rule", AtMost(1.0), load);
    }

    fn vm(&mut self) {
        let (what, pair) = ("`vm`'s speed over Lua 5.4's", ("Lua 5.4", "vm"));
        self.mean(&format!("{what}, five scalar programs"), AtLeast(2.0), pair, &FIVE);
        self.worst(&format!("{what}, five scalar programs"), AtLeast(1.0), pair, &FIVE);
        self.mean(&format!("{what}, fib, collatz and mandel"), AtLeast(2.2), pair, &FIVE[..3]);
        self.mean(&format!("{what}, five programs on data"), AtLeast(1.7), pair, &DATA);
        self.worst(&format!("{what}, five programs on data"), AtLeast(1.0), pair, &DATA);
        self.each(what, AtLeast(2.0), pair, &["rule"]);
        self.each("`vm`'s speed over exmex's", AtLeast(1.5), ("exmex", "vm"), &["formula"]);
        for workload in NESTED {
            let what = format!("`vm`'s speed over the fastest of cel, Rhai and zen, {workload}");
            let peers = ["cel", "Rhai", "Rhai Grain", "zen"];
            let all_ran = peers.iter().all(|peer| self.times.get(workload, peer).is_some());
            self.add(&what, AtLeast(3.0), self.lead("vm", peers, workload).filter(|_| all_ran));
        }
    }

    fn others(&mut self) {
        let load = self.ratio(("vm", "Rhai"), "load");
        self.add("time to load the rule, over Rhai's", AtMost(1.0), load);
        let each = self.ratio(("jq", "command"), "each");
        self.add("the speed of `--each` over jq's", AtLeast(5.0), each);
        let what = "`stack`'s speed over Rhai's, five scalar programs";
        self.worst(what, AtLeast(3.0), ("Rhai", "stack"), &FIVE);
        let workloads = [&FIVE[..], &["rule", "formula"]].concat();
        for machine in ["jit", "vm"] {
            let what = format!("`{machine}`'s time with fuel and a handle, over without");
            self.worst(&what, AtMost(1.15), (&format!("{machine}, limits"), machine), &workloads);
        }
    }

    fn lookups(&mut self, machine: &str, allocations: &[(&str, f64)]) {
        for (form, name) in [("list", "a literal list"), ("match", "a `match`")] {
            let time = |size| self.times.get(&format!("{form}{size}"), machine);
            let growth = time(1000).zip(time(10)).map(|(long, short)| long / short);
            let what = format!("`{machine}`'s time on {name} of 1,000 strings, over one of 10");
            self.add(&what, AtMost(3.0), growth);
        }
        let count = allocations.iter().find(|(name, _)| *name == machine).map(|(_, count)| *count);
        let what = format!("`{machine}`'s allocations per call, among 1,000 strings");
        self.add(&what, AtMost(0.0), count);
    }

    fn add(&mut self, what: &str, bound: Bound, measured: Option<f64>) {
        self.targets.extend(measured.map(|measured| Target { what: what.into(), bound, measured }));
    }

    /// A target for each workload.
    fn each(&mut self, what: &str, bound: Bound, pair: (&str, &str), workloads: &[&str]) {
        for workload in workloads {
            self.add(&format!("{what}, {workload}"), bound, self.ratio(pair, workload));
        }
    }

    fn mean(&mut self, what: &str, bound: Bound, pair: (&str, &str), workloads: &[&str]) {
        let product: Option<f64> = workloads.iter().map(|name| self.ratio(pair, name)).product();
        let mean = product.map(|product| product.powf(1.0 / workloads.len() as f64));
        self.add(&format!("{what}, geometric mean"), bound, mean);
    }

    fn worst(&mut self, what: &str, bound: Bound, pair: (&str, &str), workloads: &[&str]) {
        let ratios = workloads.iter().map(|name| Some((self.ratio(pair, name)?, name)));
        let Some(mut ratios) = ratios.collect::<Option<Vec<_>>>() else { return };
        ratios.sort_by(|a, b| a.0.total_cmp(&b.0));
        let (ratio, name) = match bound {
            AtMost(_) => ratios[ratios.len() - 1],
            AtLeast(_) => ratios[0],
        };
        self.add(&format!("{what}, at worst ({name})"), bound, Some(ratio));
    }

    /// The machine's speed over that of the fastest of the peers.
    fn lead<'p>(
        &self,
        machine: &str,
        peers: impl IntoIterator<Item = &'p str>,
        workload: &str,
    ) -> Option<f64> {
        peers.into_iter().filter_map(|peer| self.ratio((peer, machine), workload)).reduce(f64::min)
    }

    /// The first engine's time over the second's.
    fn ratio(&self, (first, second): (&str, &str), workload: &str) -> Option<f64> {
        Some(self.times.get(workload, first)? / self.times.get(workload, second)?)
    }
}
