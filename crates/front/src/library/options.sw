impl Option<T> {
    pub fn is_some(self) -> bool { match self { Some(_) => true, None => false } }
    pub fn is_none(self) -> bool { match self { None => true, Some(_) => false } }
    pub fn is_some_and(self, f: fn(T) -> bool) -> bool { match self { Some(x) => f(x), None => false } }
    pub fn is_none_or(self, f: fn(T) -> bool) -> bool { match self { Some(x) => f(x), None => true } }
    pub fn unwrap(self) -> T {
        match self { Some(x) => x, None => throw("called `Option::unwrap()` on a `None` value") }
    }
    pub fn expect(self, message: str) -> T { match self { Some(x) => x, None => message.panic() } }
    pub fn unwrap_or(self, other: T) -> T { match self { Some(x) => x, None => other } }
    pub fn unwrap_or_else(self, f: fn() -> T) -> T { match self { Some(x) => x, None => f() } }
    pub fn unwrap_or_default(self) -> T { match self { Some(x) => x, None => T::default() } }
    pub fn map(self, f: fn(T) -> U) -> Option<U> { match self { Some(x) => Some(f(x)), None => None } }
    pub fn map_or(self, other: U, f: fn(T) -> U) -> U { match self { Some(x) => f(x), None => other } }
    pub fn map_or_else(self, other: fn() -> U, f: fn(T) -> U) -> U {
        match self { Some(x) => f(x), None => other() }
    }
    pub fn and(self, other: Option<U>) -> Option<U> { if self.is_some() { other } else { None } }
    pub fn and_then(self, f: fn(T) -> Option<U>) -> Option<U> { match self { Some(x) => f(x), None => None } }
    pub fn filter(self, f: fn(T) -> bool) -> Option<T> { match self { Some(x) if f(x) => Some(x), _ => None } }
    pub fn or(self, other: Option<T>) -> Option<T> { if self.is_some() { self } else { other } }
    pub fn or_else(self, f: fn() -> Option<T>) -> Option<T> { if self.is_some() { self } else { f() } }
    pub fn xor(self, other: Option<T>) -> Option<T> { if other.is_none() { self } else if self.is_none() { other } else { None } }
    pub fn ok_or(self, error: E) -> Result<T, E> { match self { Some(x) => Ok(x), None => Err(error) } }
    pub fn ok_or_else(self, f: fn() -> E) -> Result<T, E> { match self { Some(x) => Ok(x), None => Err(f()) } }
    pub fn zip(self, other: Option<U>) -> Option<(T, U)> {
        if let Some(a) = self && let Some(b) = other { Some((a, b)) } else { None }
    }
    pub fn take(&mut self) -> Option<T> { let old = self; self = None; old }
    pub fn default() -> Option<T> { None }

    // What `?` and `collect` need.
    fn is_failure(self) -> bool { self.is_none() }
    fn failure(self) -> Option<U> { None }
    fn success(self) -> T { match self { Some(x) => x, None => stuck() } }
}

impl Option<Option<T>> {
    pub fn flatten(self) -> Option<T> { match self { Some(x) => x, None => None } }
}

impl Result<T, E> {
    pub fn is_ok(self) -> bool { match self { Ok(_) => true, Err(_) => false } }
    pub fn is_err(self) -> bool { match self { Err(_) => true, Ok(_) => false } }
    pub fn is_ok_and(self, f: fn(T) -> bool) -> bool { match self { Ok(x) => f(x), Err(_) => false } }
    pub fn is_err_and(self, f: fn(E) -> bool) -> bool { match self { Ok(_) => false, Err(e) => f(e) } }
    pub fn ok(self) -> Option<T> { match self { Ok(x) => Some(x), Err(_) => None } }
    pub fn err(self) -> Option<E> { match self { Ok(_) => None, Err(e) => Some(e) } }
    pub fn unwrap(self) -> T {
        match self { Ok(x) => x, Err(e) => panic!("called `Result::unwrap()` on an `Err` value: {e:?}") }
    }
    pub fn unwrap_err(self) -> E {
        match self { Ok(x) => panic!("called `Result::unwrap_err()` on an `Ok` value: {x:?}"), Err(e) => e }
    }
    pub fn expect(self, message: str) -> T { match self { Ok(x) => x, Err(e) => panic!("{message}: {e:?}") } }
    pub fn unwrap_or(self, other: T) -> T { match self { Ok(x) => x, Err(_) => other } }
    pub fn unwrap_or_else(self, f: fn(E) -> T) -> T { match self { Ok(x) => x, Err(e) => f(e) } }
    pub fn unwrap_or_default(self) -> T { match self { Ok(x) => x, Err(_) => T::default() } }
    pub fn map(self, f: fn(T) -> U) -> Result<U, E> { match self { Ok(x) => Ok(f(x)), Err(e) => Err(e) } }
    pub fn map_or(self, other: U, f: fn(T) -> U) -> U { match self { Ok(x) => f(x), Err(_) => other } }
    pub fn map_or_else(self, other: fn(E) -> U, f: fn(T) -> U) -> U {
        match self { Ok(x) => f(x), Err(e) => other(e) }
    }
    pub fn map_err(self, f: fn(E) -> F) -> Result<T, F> { match self { Ok(x) => Ok(x), Err(e) => Err(f(e)) } }
    pub fn and_then(self, f: fn(T) -> Result<U, E>) -> Result<U, E> {
        match self { Ok(x) => f(x), Err(e) => Err(e) }
    }
    pub fn or(self, other: Result<T, F>) -> Result<T, F> { match self { Ok(x) => Ok(x), Err(_) => other } }
    pub fn or_else(self, f: fn(E) -> Result<T, F>) -> Result<T, F> {
        match self { Ok(x) => Ok(x), Err(e) => f(e) }
    }

    fn is_failure(self) -> bool { self.is_err() }
    fn failure(self) -> Result<U, E> { match self { Err(e) => Err(e), Ok(_) => stuck() } }
    fn success(self) -> T { match self { Ok(x) => x, Err(_) => stuck() } }
}
