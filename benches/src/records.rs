//! The host's own structs, and seeded samples of them. Every engine gets the same records.

use serde::{Deserialize, Serialize};

/// Few enough records to stay in the cache.
pub const FLAT: usize = 1 << 12;
pub const NESTED: usize = 1 << 10;

#[derive(Clone, Copy, Serialize)]
#[cfg_attr(feature = "peers", derive(stackwell::Inputs))]
pub struct Booking {
    pub origin: &'static str,
    pub country: &'static str,
    pub value: i64,
    pub adults: i64,
}

#[derive(Clone, Copy, Serialize)]
#[cfg_attr(feature = "peers", derive(stackwell::Inputs))]
pub struct Point {
    pub x: f64,
    pub y: f64,
    pub z: f64,
}

#[derive(Serialize, Deserialize)]
#[cfg_attr(feature = "peers", derive(stackwell::Inputs))]
pub struct Order {
    pub id: i64,
    pub customer: String,
    pub lines: Vec<Line>,
    pub tier: Tier,
    pub coupon: Option<String>,
}

#[derive(Serialize, Deserialize)]
#[cfg_attr(feature = "peers", derive(stackwell::Inputs))]
pub struct Line {
    pub sku: String,
    pub price: i64,
    pub quantity: i64,
    pub discount: Option<i64>,
}

#[derive(Serialize, Deserialize)]
#[cfg_attr(feature = "peers", derive(stackwell::Inputs))]
#[serde(tag = "kind")]
pub enum Tier {
    Basic,
    Gold { since: i64 },
}

#[derive(Serialize)]
#[cfg_attr(feature = "peers", derive(stackwell::Inputs))]
pub struct Pod {
    pub name: String,
    pub team: String,
    pub containers: Vec<Container>,
}

#[derive(Serialize)]
#[cfg_attr(feature = "peers", derive(stackwell::Inputs))]
pub struct Container {
    pub image: String,
    pub security: Option<Security>,
    pub resources: Option<Resources>,
}

#[derive(Serialize)]
#[cfg_attr(feature = "peers", derive(stackwell::Inputs))]
pub struct Security {
    pub privileged: Option<bool>,
    pub user: Option<i64>,
}

#[derive(Serialize)]
#[cfg_attr(feature = "peers", derive(stackwell::Inputs))]
pub struct Resources {
    pub cores: Option<i64>,
    pub memory: Option<i64>,
}

pub fn bookings() -> Vec<Booking> {
    sample(FLAT, |dice| Booking {
        origin: dice.pick(&["MOW", "LED", "BER", "PAR"]),
        country: dice.pick(&["RU", "DE", "FR"]),
        value: dice.below(200),
        adults: 1 + dice.below(3),
    })
}

pub fn points() -> Vec<Point> {
    sample(FLAT, |dice| {
        let [x, y, z] = [(); 3].map(|()| dice.below(1000) as f64 / 100.0);
        Point { x, y, z }
    })
}

pub fn orders(count: usize) -> Vec<Order> {
    let line = |dice: &mut Dice| Line {
        sku: format!("SKU-{:05}", dice.below(100_000)),
        price: 100 + dice.below(5000),
        quantity: 1 + dice.below(10),
        discount: dice.maybe(30, |dice| dice.below(100)),
    };
    sample(count, |dice| Order {
        id: dice.below(1 << 30),
        customer: format!("customer-{}@example.com", dice.below(10_000)),
        lines: (0..=dice.below(8)).map(|_| line(dice)).collect(),
        tier: (dice.maybe(40, |dice| Tier::Gold { since: 2014 + dice.below(12) }))
            .unwrap_or(Tier::Basic),
        coupon: dice.maybe(50, |dice| dice.pick(&["SPRING", "AUTUMN", "WELCOME"]).to_owned()),
    })
}

/// Each clause of the policy fails for some containers, and most containers pass.
pub fn pods() -> Vec<Pod> {
    let container = |dice: &mut Dice| Container {
        image: format!(
            "{}/service-{}:1.{}",
            if dice.below(20) == 0 { "mirror.example.org" } else { "registry.example.com" },
            dice.below(100),
            dice.below(30),
        ),
        security: dice.maybe(60, |dice| Security {
            privileged: dice.maybe(50, |dice| dice.below(8) == 0),
            user: dice.maybe(50, |dice| dice.below(2000)),
        }),
        resources: dice.maybe(97, |dice| Resources {
            cores: dice.maybe(70, |dice| 1 + dice.below(8)),
            memory: dice.maybe(97, |dice| 128 * (1 + dice.below(33))),
        }),
    };
    let teams = ["platform", "storage", "search", "billing", "checkout", "mail", "mobile", "web"];
    sample(NESTED, |dice| Pod {
        name: format!("pod-{}", dice.below(100_000)),
        team: dice.pick(&teams).to_owned(),
        containers: (0..=dice.below(4)).map(|_| container(dice)).collect(),
    })
}

pub fn sample<T>(count: usize, mut make: impl FnMut(&mut Dice) -> T) -> Vec<T> {
    let mut dice = Dice(1);
    (0..count).map(|_| make(&mut dice)).collect()
}

/// A linear congruential generator.
pub struct Dice(u64);

impl Dice {
    pub fn below(&mut self, bound: i64) -> i64 {
        self.0 =
            self.0.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
        (self.0 >> 33) as i64 % bound
    }

    pub fn pick<T: Clone>(&mut self, choices: &[T]) -> T {
        choices[self.below(choices.len() as i64) as usize].clone()
    }

    fn maybe<T>(&mut self, percent: i64, make: impl FnOnce(&mut Dice) -> T) -> Option<T> {
        (self.below(100) < percent).then(|| make(self))
    }
}
