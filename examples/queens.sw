// Places `size` queens so that none attacks another. A board holds the column of each row's queen.
//
//     stackwell run examples/queens.sw --input size=8 --search all

fn pick(low: i64, high: i64) -> i64 {
    if low == high { low } else { choose(low, pick(low + 1, high)) }
}

fn is_safe(column: i64, board: &[i64]) -> bool {
    let row = board.len();
    board.iter().enumerate().all(|(earlier, other)| {
        let offset = (other - column).abs();
        offset != 0 && offset != row - earlier
    })
}

let mut board = Vec::new();
for _ in 0..size {
    let column = pick(1, size);
    if !is_safe(column, &board) {
        fail();
    }
    board.push(column);
}
board
