// A small cluster under softened gravity. The checksum depends on the exact order of float operations.
struct Body { x: f64, y: f64, z: f64, vx: f64, vy: f64, vz: f64, mass: f64 }

const DT: f64 = 0.001;

fn answer() -> i64 {
    let mut seed: i64 = 7;
    let mut bodies = Vec::new();
    for _ in 0..12 {
        seed = seed * 16807 % 2147483647;
        let x = (seed % 101) as f64 / 50.0 - 1.0;
        let y = (seed % 103) as f64 / 50.0 - 1.0;
        let z = (seed % 107) as f64 / 50.0 - 1.0;
        let mass = (seed % 10 + 1) as f64 / 10.0;
        bodies.push(Body { x, y, z, vx: -y * 0.5, vy: x * 0.5, vz: 0.0, mass });
    }
    for _ in 0..40_000 {
        for i in 0..bodies.len() {
            for j in i + 1..bodies.len() {
                let dx = bodies[i].x - bodies[j].x;
                let dy = bodies[i].y - bodies[j].y;
                let dz = bodies[i].z - bodies[j].z;
                let square = dx * dx + dy * dy + dz * dz + 0.01;
                let scale = DT / (square * square.sqrt());
                let (pull_i, pull_j) = (bodies[j].mass * scale, bodies[i].mass * scale);
                bodies[i].vx -= dx * pull_i;
                bodies[i].vy -= dy * pull_i;
                bodies[i].vz -= dz * pull_i;
                bodies[j].vx += dx * pull_j;
                bodies[j].vy += dy * pull_j;
                bodies[j].vz += dz * pull_j;
            }
        }
        for i in 0..bodies.len() {
            bodies[i].x += DT * bodies[i].vx;
            bodies[i].y += DT * bodies[i].vy;
            bodies[i].z += DT * bodies[i].vz;
        }
    }
    let spread: f64 = bodies.iter().map(|b| b.x.abs() + b.y.abs() + b.z.abs()).sum();
    (spread * 1e6) as i64
}

fn main() {
    println!("{}", answer());
}
