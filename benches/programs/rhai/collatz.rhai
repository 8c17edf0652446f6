let total = 0;
for start in 1..=size {
    let n = start;
    while n != 1 {
        n = if n % 2 == 0 { n / 2 } else { n * 3 + 1 };
        total += 1;
    }
}
total
