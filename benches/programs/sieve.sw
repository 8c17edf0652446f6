// Sieves the smallest prime factor of every number, then counts each number's prime factors.
fn smallest_factors(limit: usize) -> Vec<usize> {
    let mut factor = vec![0; limit + 1];
    for p in 2..=limit {
        if factor[p] == 0 {
            factor[p] = p;
            for multiple in (p * p..=limit).step_by(p) {
                if factor[multiple] == 0 {
                    factor[multiple] = p;
                }
            }
        }
    }
    factor
}

fn answer() -> usize {
    let mut checksum = 0;
    for round in 0..30 {
        let limit = 200_000 + round * 1_000;
        let factor = smallest_factors(limit);
        let mut count: Vec<usize> = vec![0; limit + 1];
        for n in 2..=limit {
            count[n] = count[n / factor[n]] + 1;
            checksum += count[n] + factor[n];
        }
    }
    checksum
}

fn main() {
    println!("{}", answer());
}
