//! Executable memory, in chunks that all programs share.
//!
//! A process may have only so many mappings, and neighbouring pages with one protection count as
//! one. So a whole chunk stays executable, but for the pages that are being written.

use std::error::Error;
use std::ptr;
use std::sync::{Mutex, MutexGuard, PoisonError};

use region::{Allocation, Protection, page};
use wasmtime_internal_jit_icache_coherence as icache;

/// A program that needs more gets a chunk to itself.
const CHUNK_PAGES: usize = 256;

/// In order of address. The lock is never held while compiling.
static CHUNKS: Mutex<Vec<Chunk>> = Mutex::new(Vec::new());

pub(super) type Failure = Box<dyn Error + Send + Sync>;

/// Whole pages that hold one program's code. Dropping it frees them.
pub(super) struct Code {
    start: usize,
    pages: usize,
}

struct Chunk {
    mapping: Allocation,
    is_taken: Vec<bool>,
    free: usize,
}

// SAFETY: a mapping belongs to the process, so any thread may use it or unmap it.
unsafe impl Send for Chunk {}

impl Code {
    pub(super) fn new(text: &[u8]) -> Result<Code, Failure> {
        let code = Code::reserve(text.len().div_ceil(page::size()).max(1))?;
        let (start, len) = (code.at(0).cast_mut(), code.pages * page::size());
        // SAFETY: these pages are mapped, hold at least `text`, and are reserved for `code` alone.
        unsafe {
            region::protect(start, len, Protection::READ_WRITE)?;
            ptr::copy_nonoverlapping(text.as_ptr(), start, text.len());
            icache::clear_cache(start.cast(), text.len())?;
            region::protect(start, len, Protection::READ_EXECUTE)?;
        }
        icache::pipeline_flush_mt()?;
        Ok(code)
    }

    pub(super) fn at(&self, offset: usize) -> *const u8 {
        ptr::with_exposed_provenance(self.start + offset)
    }

    fn reserve(pages: usize) -> Result<Code, Failure> {
        if let Some(code) = chunks().iter_mut().find_map(|chunk| chunk.take(pages)) {
            return Ok(code);
        }
        let mut chunk = Chunk::map(pages.max(CHUNK_PAGES))?;
        let code = chunk.take(pages).ok_or("a new chunk is too small")?;
        let mut chunks = chunks();
        let place = chunks.partition_point(|other| other.start() < chunk.start());
        chunks.insert(place, chunk);
        Ok(code)
    }
}

impl Drop for Code {
    fn drop(&mut self) {
        // SAFETY: the code is reached only through the `Jit` that owns this, and a run borrows that
        // `Jit`, so none is in progress. If this fails, the pages only stay resident.
        #[cfg(unix)]
        unsafe {
            let len = self.pages * page::size();
            libc::madvise(self.at(0).cast_mut().cast(), len, libc::MADV_DONTNEED);
        }
        let mut chunks = chunks();
        let place = chunks.partition_point(|chunk| chunk.start() <= self.start) - 1;
        let is_last = chunks.len() == 1;
        let chunk = &mut chunks[place];
        let first = (self.start - chunk.start()) / page::size();
        chunk.is_taken[first..][..self.pages].fill(false);
        chunk.free += self.pages;
        // One ordinary chunk stays, so that loading and dropping a program in turn maps nothing.
        if chunk.free == chunk.is_taken.len() && !(is_last && chunk.free == CHUNK_PAGES) {
            let empty = chunks.remove(place);
            drop(chunks);
            drop(empty);
        }
    }
}

impl Chunk {
    fn map(pages: usize) -> Result<Chunk, Failure> {
        let mut mapping = region::alloc(pages * page::size(), Protection::READ_WRITE)?;
        // SAFETY: the mapping is new and writable. Linux rejoins the parts of a mapping only if
        // they were first written as one, hence the write.
        unsafe {
            mapping.as_mut_ptr::<u8>().write_volatile(0);
            region::protect(mapping.as_ptr::<u8>(), mapping.len(), Protection::READ_EXECUTE)?;
        }
        Ok(Chunk { mapping, is_taken: vec![false; pages], free: pages })
    }

    fn start(&self) -> usize {
        self.mapping.as_ptr::<u8>().expose_provenance()
    }

    fn take(&mut self, pages: usize) -> Option<Code> {
        let free = self.free.checked_sub(pages)?;
        let first = self.is_taken.windows(pages).position(|run| !run.contains(&true))?;
        self.is_taken[first..][..pages].fill(true);
        self.free = free;
        Some(Code { start: self.start() + first * page::size(), pages })
    }
}

fn chunks() -> MutexGuard<'static, Vec<Chunk>> {
    CHUNKS.lock().unwrap_or_else(PoisonError::into_inner)
}
