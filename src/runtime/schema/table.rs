//! The types that some schemas share.

use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use stackwell_front::shape::{ShapeId, Shapes};

use crate::runtime::tagged::Tagged;

#[derive(Debug)]
pub(crate) struct Table {
    pub(crate) shapes: Shapes,
    /// The value of each function that a `#[serde(default = "…")]` names.
    pub(crate) defaults: Vec<(Arc<str>, Tagged)>,
    first_stamp: u64,
}

impl Table {
    pub(crate) fn new(shapes: Shapes, defaults: Vec<(Arc<str>, Tagged)>) -> Arc<Table> {
        static NEXT: AtomicU64 = AtomicU64::new(1);
        let first_stamp = NEXT.fetch_add(shapes.all().len() as u64, Ordering::Relaxed);
        Arc::new(Table { shapes, defaults, first_stamp })
    }

    /// Records that `value` has the type `id`, so that it need not be checked again.
    pub(crate) fn stamp(&self, value: &Tagged, id: ShapeId) {
        if let (Tagged::Data(data), Some(index)) = (value, id.index()) {
            data.stamp.store(self.first_stamp + index as u64, Ordering::Relaxed);
        }
    }

    pub(super) fn has_stamped(&self, value: &Tagged, id: ShapeId) -> bool {
        matches!((value, id.index()), (Tagged::Data(data), Some(index))
            if data.stamp.load(Ordering::Relaxed) == self.first_stamp + index as u64)
    }
}
