impl Vec<T> {
    pub fn new() -> Vec<T> { vec![] }
    pub fn with_capacity(room: usize) -> Vec<T> { vec![] }
    pub fn default() -> Vec<T> { vec![] }
    pub fn from(items: Vec<T>) -> Vec<T> { items }
    pub fn get(self, at: usize) -> Option<T> {
        if at >= 0 && at < self.len() { Some(self.item_at(at)) } else { None }
    }
    pub fn first(self) -> Option<T> { if self.is_empty() { None } else { Some(self.item_at(0)) } }
    pub fn last(self) -> Option<T> { if self.is_empty() { None } else { Some(self.item_at(self.len() - 1)) } }
    pub fn split_first(self) -> Option<(T, Vec<T>)> { match self { [first, rest @ ..] => Some((first, rest)), _ => None } }
    pub fn split_last(self) -> Option<(T, Vec<T>)> { match self { [rest @ .., last] => Some((last, rest)), _ => None } }
    pub fn starts_with(self, start: Vec<T>) -> bool {
        start.len() <= self.len() && self.between(0, start.len()) == start
    }
    pub fn ends_with(self, end: Vec<T>) -> bool {
        end.len() <= self.len() && self.between(self.len() - end.len(), self.len()) == end
    }
    pub fn concat(self) -> T { T::concatenation(self) }

    pub fn pop(&mut self) -> Option<T> { if self.is_empty() { None } else { Some(self.remove_at(self.len() - 1)) } }
    pub fn insert(&mut self, at: usize, x: T) {
        let len = self.len();
        if at < 0 || at > len { panic!("insertion index (is {at}) should be <= len (is {len})") }
        self.insert_at(at, x);
    }
    pub fn remove(&mut self, at: usize) -> T {
        let len = self.len();
        if at < 0 || at >= len { panic!("removal index (is {at}) should be < len (is {len})") }
        self.remove_at(at)
    }
    pub fn swap_remove(&mut self, at: usize) -> T {
        let len = self.len();
        if at < 0 || at >= len { panic!("swap_remove index (is {at}) should be < len (is {len})") }
        self.swap_at(at, len - 1);
        self.remove_at(len - 1)
    }
    pub fn resize(&mut self, len: usize, x: T) {
        if len > self.len() { self.extend_from_slice(vec![x; len - self.len()]); } else { self.truncate(len); }
    }
    pub fn swap(&mut self, i: usize, j: usize) { self[i]; self[j]; self.swap_at(i, j); }
    pub fn clear(&mut self) { self = vec![]; }
    pub fn truncate(&mut self, len: usize) { if len >= 0 && len < self.len() { self.truncate_at(len); } }
    pub fn extend(&mut self, more: Items<C>) { self.extend_from_slice(more.as_list()); }
    pub fn reverse(&mut self) { self = self.reversed(); }
    pub fn dedup(&mut self) { self = self.deduplicated(); }
    pub fn retain(&mut self, keeps: fn(T) -> bool) {
        let mut kept = vec![];
        for x in self { if keeps(x) { kept.push(x); } }
        self = kept;
    }
    pub fn sort(&mut self) { self = self.sorted(); }
    pub fn sort_unstable(&mut self) { self.sort(); }
    pub fn sort_unstable_by(&mut self, order: fn(T, T) -> Ordering) { self.sort_by(order); }
    pub fn sort_unstable_by_key(&mut self, key: fn(T) -> Key<K>) { self.sort_by_key(key); }

    // A merge sort, from the bottom up.
    pub fn sort_by(&mut self, order: fn(T, T) -> Ordering) {
        let mut items = self;
        let len = items.len();
        let mut width = 1;
        while width < len {
            let mut merged = vec![];
            let mut start = 0;
            while start < len {
                let middle = len.min(start + width);
                let end = len.min(middle + width);
                let mut left = start;
                let mut right = middle;
                while left < middle || right < end {
                    if left == middle || right < end && order(items.item_at(right), items.item_at(left)).is_lt() {
                        merged.push(items.item_at(right));
                        right += 1;
                    } else {
                        merged.push(items.item_at(left));
                        left += 1;
                    }
                }
                start = end;
            }
            items = merged;
            width *= 2;
        }
        self = items;
    }

    // Each key is worked out once. The position keeps the sort stable.
    pub fn sort_by_key(&mut self, key: fn(T) -> Key<K>) {
        if self.len() < 2 { return; }
        let items = self;
        let mut keys = vec![];
        for x in items { keys.push((key(x), keys.len())); }
        let mut sorted = vec![];
        for (_, at) in keys.sorted() { sorted.push(items.item_at(at)); }
        self = sorted;
    }

    fn slice(self, start: usize, end: usize) -> Vec<T> {
        let len = self.len();
        if start < 0 || start > len { panic!("range start index {start} out of range for slice of length {len}") }
        if end > len { panic!("range end index {end} out of range for slice of length {len}") }
        if start > end { panic!("slice index starts at {start} but ends at {end}") }
        self.between(start, end)
    }
    fn slice_from(self, start: usize) -> Vec<T> { self.slice(start, self.len()) }
    fn slice_whole(self) -> Vec<T> { self }
    fn concatenation(lists: Vec<Vec<T>>) -> Vec<T> { lists.flattened() }
}

impl Vec<Compare<T>> {
    pub fn is_sorted(self) -> bool {
        let mut at = 1;
        while at < self.len() { if !(self.item_at(at - 1) <= self.item_at(at)) { return false; } at += 1; }
        true
    }
}

impl Vec<str> {
    pub fn join(self, between: str) -> str { self.join_texts(between) }
}

impl str {
    fn slice_whole(self) -> str { self }
    fn concatenation(texts: Vec<str>) -> str { texts.join_texts("") }
}

impl BTreeMap<K, V> {
    pub fn new() -> BTreeMap<K, V> { ().no_entries() }
    pub fn default() -> BTreeMap<K, V> { ().no_entries() }
    pub fn from(entries: Vec<(K, V)>) -> BTreeMap<K, V> { entries.to_map() }
    pub fn get(self, key: K) -> Option<V> {
        let at = self.look_up(key);
        if at >= 0 { Some(self.value_at(at)) } else { None }
    }
    pub fn contains_key(self, key: K) -> bool { self.look_up(key) >= 0 }
    pub fn first_key_value(self) -> Option<(K, V)> { self.first_item() }
    pub fn last_key_value(self) -> Option<(K, V)> { self.last_item() }
    pub fn insert(&mut self, key: K, value: V) -> Option<V> {
        let at = self.seek(key);
        if at >= 0 { return Some(self.replace_at(at, value)); }
        self.insert_at(-1 - at, key, value);
        None
    }
    pub fn remove(&mut self, key: K) -> Option<V> {
        let at = self.seek(key);
        if at >= 0 { Some(self.remove_at(at)) } else { None }
    }
    pub fn clear(&mut self) { self = ().no_entries(); }
    pub fn extend(&mut self, more: Items<C>) { for (key, value) in more { self.insert(key, value); } }
    pub fn retain(&mut self, keeps: fn(K, V) -> bool) {
        let mut kept = ().no_entries();
        for (key, value) in self { if keeps(key, value) { kept.insert(key, value); } }
        self = kept;
    }

    fn present(self, key: K) -> V {
        let at = self.seek(key);
        if at >= 0 { self.value_at(at) } else { stuck("the entry is gone") }
    }

    // What `entry(key).or_insert(value)` and its kin do. Each gives the entry's place.
    fn or_insert(&mut self, key: K, value: V) -> i64 {
        let at = self.seek(key);
        if at >= 0 { return at; }
        self.insert_at(-1 - at, key, value);
        self.seek(key)
    }
    fn or_insert_with(&mut self, key: K, f: fn() -> V) -> i64 {
        let at = self.seek(key);
        if at >= 0 { at } else { self.or_insert(key, f()) }
    }
    fn or_default(&mut self, key: K) -> i64 {
        let at = self.seek(key);
        if at >= 0 { at } else { self.or_insert(key, V::default()) }
    }
}

impl BTreeSet<K> {
    pub fn new() -> BTreeSet<K> { ().no_members() }
    pub fn default() -> BTreeSet<K> { ().no_members() }
    pub fn from(members: Vec<K>) -> BTreeSet<K> { members.to_set() }
    pub fn get(self, key: K) -> Option<K> {
        let at = self.look_up(key);
        if at >= 0 { Some(self.key_at(at)) } else { None }
    }
    pub fn first(self) -> Option<K> { self.first_item() }
    pub fn last(self) -> Option<K> { self.last_item() }
    pub fn is_subset(self, other: BTreeSet<K>) -> bool {
        for key in self { if !other.contains(key) { return false; } }
        true
    }
    pub fn is_superset(self, other: BTreeSet<K>) -> bool { other.is_subset(self) }
    pub fn is_disjoint(self, other: BTreeSet<K>) -> bool {
        for key in self { if other.contains(key) { return false; } }
        true
    }
    pub fn insert(&mut self, key: K) -> bool {
        let at = self.seek(key);
        if at < 0 { self.insert_at(-1 - at, key, ()); }
        at < 0
    }
    pub fn remove(&mut self, key: K) -> bool {
        let at = self.seek(key);
        if at >= 0 { self.remove_at(at); }
        at >= 0
    }
    pub fn clear(&mut self) { self = ().no_members(); }
    pub fn extend(&mut self, more: Items<C>) { for key in more { self.insert(key); } }
    pub fn retain(&mut self, keeps: fn(K) -> bool) {
        let mut kept = ().no_members();
        for key in self { if keeps(key) { kept.insert(key); } }
        self = kept;
    }
}

// A collection's items are at places, from 0 and below its `end_place`.

impl C {
    fn place_after(self, at: i64) -> i64 { at.wrapping_add(1) }
    fn place_before(self, at: i64) -> i64 { at.wrapping_sub(1) }
    fn as_list(self) -> Vec<Item<C>> { let mut all = vec![]; for x in self { all.push(x); } all }
    fn first_item(self) -> Option<Item<C>> { if self.is_empty() { None } else { Some(self.item_at(0)) } }
    fn last_item(self) -> Option<Item<C>> {
        if self.is_empty() { None } else { Some(self.item_at(self.place_before(self.end_place()))) }
    }
}
impl Vec<T> {
    fn as_list(self) -> Vec<T> { self }
    fn end_place(self) -> i64 { self.len() }
}
impl BTreeMap<K, V> {
    fn item_at(self, at: i64) -> (K, V) { (self.key_at(at), self.value_at(at)) }
}
impl BTreeSet<K> {
    fn item_at(self, at: i64) -> K { self.key_at(at) }
}
impl Option<T> {
    fn end_place(self) -> i64 { self.is_some() as i64 }
    fn item_at(self, at: i64) -> T { self.success() }
}
impl Result<T, E> {
    fn end_place(self) -> i64 { self.is_ok() as i64 }
    fn item_at(self, at: i64) -> T { self.success() }
}

// `last_place` is unsigned, and the arithmetic wraps, so that a range may span every integer.
impl Range {
    fn exclusive(first: i64, end: i64) -> Range {
        Range { first, step: 1, last_place: end.wrapping_sub(first).wrapping_sub(1), any: (first < end) as i64 }
    }
    fn inclusive(first: i64, last: i64) -> Range {
        Range { first, step: 1, last_place: last.wrapping_sub(first), any: (first <= last) as i64 }
    }
    fn reversed(self) -> Range {
        Range { first: self.item_at(self.last_place), step: 0.wrapping_sub(self.step), ..self }
    }
    fn stepped(self, n: usize) -> Range {
        if n <= 0 { throw("assertion failed: step != 0") }
        Range { step: self.step.wrapping_mul(n), last_place: self.last_place.unsigned_div(n), ..self }
    }
    fn end_place(self) -> i64 {
        if self.any == 0 { 0 } else if self.last_place < 0 || self.last_place == i64::MAX { i64::MAX } else { self.last_place + 1 }
    }
    fn item_at(self, at: i64) -> i64 { self.first.wrapping_add(at.wrapping_mul(self.step)) }
}
