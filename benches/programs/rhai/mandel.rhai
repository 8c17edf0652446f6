let inside = 0;
for py in 0..size {
    let ci = -1.5 + 3.0 * py.to_float() / size.to_float();
    for px in 0..size {
        let cr = -2.0 + 3.0 * px.to_float() / size.to_float();
        let zr = 0.0;
        let zi = 0.0;
        let k = 0;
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
