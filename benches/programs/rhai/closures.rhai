// Currying is much faster than capturing, which shares the variable.
fn add(i, x) { x + i }
let adder = Fn("add");
let acc = 0;
for i in 0..size {
    let add = adder.curry(i);
    acc = add.call(acc) % 1000003;
}
acc
