// Places `size` queens, up to nine, so that none attacks another.
// A board is a number: each digit is the column of one row's queen.
//
//     stackwell run examples/queens.sw --input size=8 --search all

fn pick(low: i64, high: i64) -> i64 {
    if low == high { low } else { choose(low, pick(low + 1, high)) }
}

fn is_safe(column: i64, board: i64) -> bool {
    let mut earlier = board;
    let mut distance = 1;
    while earlier > 0 {
        let offset = (earlier % 10 - column).abs();
        if offset == 0 || offset == distance {
            return false;
        }
        earlier /= 10;
        distance += 1;
    }
    true
}

let mut board = 0;
for _ in 0..size {
    let column = pick(1, size);
    if !is_safe(column, board) {
        fail();
    }
    board = board * 10 + column;
}
board
