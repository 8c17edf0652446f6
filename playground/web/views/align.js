// Keeps two machines' traces abreast, though each has instructions that the other does without.

/** How far ahead to look for the same work. */
const REACH = 8;

const SAME_WORK = { LOAD: "PUSH", REC: "JMP", PUT: "SET", RESTORE: "DROP" };

function work({ instruction, span }) {
  const name = instruction.match(/[A-Z_]+/)?.[0];
  return `${SAME_WORK[name] ?? name} ${span?.from} ${span?.to}`;
}

/** Pairs of rows, from the start to the end of both. From each to the next, one moves on, or both do. */
export function align(left, right) {
  const [a, b] = [left.rows.map(work), right.rows.map(work)];
  const moments = [[0, 0]];
  for (let [i, j] = [1, 1]; i < a.length || j < b.length; moments.push([i - 1, j - 1])) {
    if ((i === a.length && left.more) || (j === b.length && right.more)) break;
    const [skipLeft, skipRight] = i === a.length ? [0, 1] : j === b.length ? [1, 0] : nearestMatch(a, b, i, j);
    if (skipLeft > 0) i += 1;
    else if (skipRight > 0) j += 1;
    else [i, j] = [i + 1, j + 1];
  }
  return moments;
}

function nearestMatch(a, b, i, j) {
  for (let distance = 0; distance <= REACH; distance += 1) {
    for (let skip = 0; skip <= distance; skip += 1) {
      if (i + skip < a.length && a[i + skip] === b[j + distance - skip]) return [skip, distance - skip];
    }
  }
  return [0, 0];
}
