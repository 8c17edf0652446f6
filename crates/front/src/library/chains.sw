// Sources. Each takes a step for each item that it emits.

impl C {
    pub fn iter(self) -> Chain<Item<C>> { for x in self { step(); emit(x); } }
    pub fn into_iter(self) -> Chain<Item<C>> { for x in self { step(); emit(x); } }
    // What `for` over a collection is, in the library.
    fn each(self) -> Chain<Item<C>> {
        let end = self.end_place();
        let mut at = 0;
        while at < end {
            let x = self.item_at(at);
            at = self.place_after(at);
            emit(x);
        }
    }
}

impl Integer<T> {
    fn up_to(self, end: T) -> Chain<T> {
        let mut next = self;
        while next < end { let x = next; next = next.wrapping_add(1); step(); emit(x); }
    }
    fn up_by(self, n: usize) -> Chain<T> {
        if n <= 0 { throw("assertion failed: step != 0") }
        let mut next = self;
        loop { let x = next; next += n; step(); emit(x); }
    }
}

impl BTreeMap<K, V> {
    pub fn keys(self) -> Chain<K> { for (key, _) in self { step(); emit(key); } }
    pub fn into_keys(self) -> Chain<K> { for (key, _) in self { step(); emit(key); } }
    pub fn values(self) -> Chain<V> { for (_, value) in self { step(); emit(value); } }
    pub fn into_values(self) -> Chain<V> { for (_, value) in self { step(); emit(value); } }
}

impl BTreeSet<K> {
    pub fn intersection(self, other: BTreeSet<K>) -> Chain<K> {
        for key in self { step(); if other.contains(key) { emit(key); } }
    }
    pub fn difference(self, other: BTreeSet<K>) -> Chain<K> {
        for key in self { step(); if !other.contains(key) { emit(key); } }
    }
    pub fn union(self, other: BTreeSet<K>) -> Chain<K> {
        let mut all = self;
        all.extend(other);
        for key in all { step(); emit(key); }
    }
}

impl Vec<T> {
    pub fn windows(self, size: usize) -> Chain<Vec<T>> {
        if size <= 0 { throw("window size must be non-zero") }
        let mut at = 0;
        while size <= self.len() - at { at += 1; step(); emit(self.between(at - 1, at - 1 + size)); }
    }
    pub fn chunks(self, size: usize) -> Chain<Vec<T>> {
        if size <= 0 { throw("chunk size must be non-zero") }
        let mut end = 0;
        while end < self.len() {
            let start = end;
            end += size.min(self.len() - start);
            step();
            emit(self.between(start, end));
        }
    }
}

impl str {
    pub fn chars(self) -> Chain<str> {
        let len = self.byte_len();
        let mut end = 0;
        while end < len { let start = end; end = self.char_end(start); step(); emit(self.between(start, end)); }
    }
    pub fn split(self, at: str) -> Chain<str> { for part in self.splitn(i64::MAX, at) { emit(part); } }
    pub fn splitn(self, most: usize, at: str) -> Chain<str> {
        let len = self.byte_len();
        let mut left = most;
        let mut start = 0;
        let mut search = 0;
        while left > 0 {
            let found = if left == 1 { -1 } else { self.find_from(at, search) };
            let part = self.between(start, if found < 0 { len } else { found });
            left = if found < 0 { 0 } else { left - 1 };
            start = found + at.byte_len();
            // An empty pattern matches at every boundary, once.
            search = if found < 0 || !at.is_empty() { start } else if start >= len { len + 1 } else { self.char_end(start) };
            step();
            emit(part);
        }
    }
    pub fn rsplit(self, at: str) -> Chain<str> {
        let mut end = self.byte_len();
        let mut search = end;
        while end >= 0 {
            let found = if search < 0 { -1 } else { self.find_before(at, search) };
            let part = self.between(if found < 0 { 0 } else { found + at.byte_len() }, end);
            end = found;
            search = if at.is_empty() { found - 1 } else { found };
            step();
            emit(part);
        }
    }
    pub fn split_whitespace(self) -> Chain<str> {
        let len = self.byte_len();
        let mut next = self.word_start(0);
        while next < len {
            let end = self.word_end(next);
            let word = self.between(next, end);
            next = self.word_start(end);
            step();
            emit(word);
        }
    }
    pub fn lines(self) -> Chain<str> {
        let len = self.byte_len();
        let mut start = 0;
        while start < len {
            let found = self.find_from("\n", start);
            let end = if found < 0 { len } else if found > start && self.between(found - 1, found) == "\r" { found - 1 } else { found };
            let line = self.between(start, end);
            start = if found < 0 { len } else { found + 1 };
            step();
            emit(line);
        }
    }
}

// Adaptors. `for x in self` runs the stages before, and `emit` runs those after.

impl Chain<T> {
    pub fn map(self, f: fn(T) -> U) -> Chain<U> { for x in self { emit(f(x)); } }
    pub fn inspect(self, f: fn(T)) -> Chain<T> { for x in self { f(x); emit(x); } }
    pub fn filter(self, f: fn(T) -> bool) -> Chain<T> { for x in self { if f(x) { emit(x); } } }
    pub fn filter_map(self, f: fn(T) -> Option<U>) -> Chain<U> {
        for x in self { if let Some(y) = f(x) { emit(y); } }
    }
    pub fn flat_map(self, f: fn(T) -> C) -> Chain<Item<C>> { for x in self { for y in f(x).iter() { emit(y); } } }
    pub fn flatten(self) -> Chain<Item<T>> { for x in self { for y in x.iter() { emit(y); } } }
    pub fn enumerate(self) -> Chain<(usize, T)> {
        let mut count = -1;
        for x in self { count = count.wrapping_add(1); emit((count, x)); }
    }
    pub fn zip(self, other: Items<C>) -> Chain<(T, Item<C>)> {
        let end = other.end_place();
        let mut at = 0;
        for x in self {
            if at >= end { break; }
            let y = other.item_at(at);
            at = other.place_after(at);
            if is_source(other) { step(); }
            emit((x, y));
        }
    }
    pub fn skip(self, n: usize) -> Chain<T> {
        let mut left = n;
        for x in self { if left > 0 { left -= 1; } else { emit(x); } }
    }
    pub fn take(self, n: usize) -> Chain<T> {
        let mut left = n;
        if left > 0 { for x in self { left -= 1; emit(x); if left == 0 { break; } } }
    }
    pub fn take_while(self, f: fn(T) -> bool) -> Chain<T> { for x in self { if !f(x) { break; } emit(x); } }
    pub fn map_while(self, f: fn(T) -> Option<U>) -> Chain<U> {
        for x in self { let Some(y) = f(x) else { break }; emit(y); }
    }
    pub fn skip_while(self, f: fn(T) -> bool) -> Chain<T> {
        let mut skipping = true;
        for x in self { skipping = skipping && f(x); if !skipping { emit(x); } }
    }
    pub fn step_by(self, n: usize) -> Chain<T> {
        if n <= 0 { throw("assertion failed: step != 0") }
        let mut wait = 0;
        for x in self { if wait > 0 { wait -= 1; } else { wait = n - 1; emit(x); } }
    }
}

// These are given a collection, or a chain that has been worked out in full.
impl Items<C> {
    pub fn rev(self) -> Chain<Item<C>> {
        let mut at = self.end_place();
        while at > 0 {
            at = self.place_before(at);
            if is_source(self) { step(); }
            emit(self.item_at(at));
        }
    }
    pub fn chain(self, other: Items<D>) -> Chain<Item<C>> {
        let first_end = self.end_place();
        let second_end = other.end_place();
        let mut first = 0;
        let mut second = 0;
        while first < first_end || second < second_end {
            emit(if first < first_end {
                let at = first;
                first = self.place_after(at);
                if is_source(self) { step(); }
                self.item_at(at)
            } else {
                let at = second;
                second = other.place_after(at);
                if is_source(other) { step(); }
                other.item_at(at)
            });
        }
    }
}

// Consumers.

impl Chain<T> {
    pub fn collect(self) -> R {
        let mut out = R::start();
        for x in self {
            if R::stops_at(x) { return R::stopped(x); }
            out.add(R::unwrapped(x));
        }
        R::finish(out)
    }
    fn to_list(self) -> Vec<T> { let mut out = vec![]; for x in self { out.push(x); } out }
    pub fn unzip(self) -> (Vec<A>, Vec<B>) {
        let mut left = vec![];
        let mut right = vec![];
        for (a, b) in self { left.push(a); right.push(b); }
        (left, right)
    }
    pub fn partition(self, f: fn(T) -> bool) -> (Vec<T>, Vec<T>) {
        let mut yes = vec![];
        let mut no = vec![];
        for x in self { if f(x) { yes.push(x); } else { no.push(x); } }
        (yes, no)
    }
    pub fn sum(self) -> R { let mut total: T = R::zero(); for x in self { total = total + x; } total }
    pub fn product(self) -> R { let mut total: T = R::one(); for x in self { total = total * x; } total }
    pub fn count(self) -> usize { let mut count = 0; for _ in self { count = count.wrapping_add(1); } count }
    pub fn for_each(self, f: fn(T)) { for x in self { f(x); } }
    pub fn any(self, f: fn(T) -> bool) -> bool { for x in self { if f(x) { return true; } } false }
    pub fn all(self, f: fn(T) -> bool) -> bool { for x in self { if !f(x) { return false; } } true }
    pub fn find(self, f: fn(T) -> bool) -> Option<T> { for x in self { if f(x) { return Some(x); } } None }
    pub fn find_map(self, f: fn(T) -> Option<U>) -> Option<U> {
        for x in self { if let Some(y) = f(x) { return Some(y); } }
        None
    }
    pub fn position(self, f: fn(T) -> bool) -> Option<usize> {
        let mut at = 0;
        for x in self { if f(x) { return Some(at); } at += 1; }
        None
    }
    pub fn fold(self, start: A, f: fn(A, T) -> A) -> A { let mut so_far = start; for x in self { so_far = f(so_far, x); } so_far }
    pub fn reduce(self, f: fn(T, T) -> T) -> Option<T> {
        let mut so_far = None;
        for x in self { so_far = Some(match so_far { Some(y) => f(y, x), None => x }); }
        so_far
    }
    pub fn next(self) -> Option<T> { for x in self { return Some(x); } None }
    pub fn last(self) -> Option<T> { let mut last = None; for x in self { last = Some(x); } last }
    pub fn nth(self, n: usize) -> Option<T> {
        let mut left = n;
        for x in self { if left == 0 { return Some(x); } left = left.wrapping_sub(1); }
        None
    }

    // Of equals, `min` gives the first and `max` the last.
    pub fn min(self) -> Option<Key<T>> {
        let mut best = None;
        for x in self { if !matches!(best, Some(y) if y <= x) { best = Some(x); } }
        best
    }
    pub fn max(self) -> Option<Key<T>> {
        let mut best = None;
        for x in self { if !matches!(best, Some(y) if y > x) { best = Some(x); } }
        best
    }
    pub fn min_by(self, order: fn(T, T) -> Ordering) -> Option<T> {
        let mut best = None;
        for x in self { if !matches!(best, Some(y) if order(y, x).is_le()) { best = Some(x); } }
        best
    }
    pub fn max_by(self, order: fn(T, T) -> Ordering) -> Option<T> {
        let mut best = None;
        for x in self { if !matches!(best, Some(y) if order(y, x).is_gt()) { best = Some(x); } }
        best
    }
    pub fn min_by_key(self, key: fn(T) -> Key<K>) -> Option<T> {
        let mut best = None;
        for x in self { let k = key(x); if !matches!(best, Some((least, _)) if least <= k) { best = Some((k, x)); } }
        match best { Some((_, x)) => Some(x), None => None }
    }
    pub fn max_by_key(self, key: fn(T) -> Key<K>) -> Option<T> {
        let mut best = None;
        for x in self { let k = key(x); if !matches!(best, Some((most, _)) if most > k) { best = Some((k, x)); } }
        match best { Some((_, x)) => Some(x), None => None }
    }
}

// What `collect` needs of its result.

impl R {
    fn stops_at(x: T) -> bool { false }
    fn stopped(x: T) -> R { stuck() }
    fn unwrapped(x: T) -> T { x }
    fn finish(out: R) -> R { out }
}
impl Vec<T> {
    fn start() -> Vec<T> { vec![] }
    fn add(&mut self, x: T) { self.push(x); }
}
impl str {
    fn start() -> str { "" }
    fn add(&mut self, x: str) { self.push_str(x); }
}
impl BTreeMap<K, V> {
    fn start() -> BTreeMap<K, V> { ().no_entries() }
    fn add(&mut self, x: (K, V)) { self.insert(x.0, x.1); }
}
impl BTreeSet<K> {
    fn start() -> BTreeSet<K> { ().no_members() }
    fn add(&mut self, x: K) { self.insert(x); }
}
impl Option<C> {
    fn start() -> C { C::start() }
    fn stops_at(x: Option<T>) -> bool { x.is_none() }
    fn stopped(x: Option<T>) -> Option<C> { None }
    fn unwrapped(x: Option<T>) -> T { x.success() }
    fn finish(out: C) -> Option<C> { Some(out) }
}
impl Result<C, E> {
    fn start() -> C { C::start() }
    fn stops_at(x: Result<T, E>) -> bool { x.is_err() }
    fn stopped(x: Result<T, E>) -> Result<C, E> { x.failure() }
    fn unwrapped(x: Result<T, E>) -> T { x.success() }
    fn finish(out: C) -> Result<C, E> { Ok(out) }
}
