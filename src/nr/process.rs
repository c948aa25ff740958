//! The TBs of a cell's HARQ processes.

use std::ops::{Index, IndexMut};

const MAX_PROCESSES: usize = 32;

/// The first or second TB of one HARQ process.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct TbId {
    pub process: u8,
    pub tb: u8,
}

impl TbId {
    pub fn first_of(process: u8) -> Self {
        Self { process, tb: 0 }
    }

    /// The remainder tells the compiler that no bounds check is needed.
    #[inline(always)]
    fn index(self) -> usize {
        (usize::from(self.process) + MAX_PROCESSES * usize::from(self.tb)) % (2 * MAX_PROCESSES)
    }
}

/// A value for each TB that a cell can have.
#[derive(Debug, Clone)]
pub(crate) struct PerTb<T>([T; 2 * MAX_PROCESSES]);

impl<T: Copy> PerTb<T> {
    pub fn filled(value: T) -> Self {
        Self([value; 2 * MAX_PROCESSES])
    }

    pub fn iter_mut(&mut self) -> impl Iterator<Item = &mut T> {
        self.0.iter_mut()
    }
}

impl<T> Index<TbId> for PerTb<T> {
    type Output = T;

    #[inline(always)]
    fn index(&self, id: TbId) -> &T {
        &self.0[id.index()]
    }
}

impl<T> IndexMut<TbId> for PerTb<T> {
    #[inline(always)]
    fn index_mut(&mut self, id: TbId) -> &mut T {
        &mut self.0[id.index()]
    }
}
