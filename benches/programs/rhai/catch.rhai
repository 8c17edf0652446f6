let acc = 0;
for i in 0..size {
    try { acc += 100 / (i % 4); } catch { acc += 1; }
}
acc
