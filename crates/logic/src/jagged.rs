//! Many short lists in one allocation.

#[derive(Debug)]
pub(crate) struct Jagged<T> {
    starts: Vec<u32>,
    values: Vec<T>,
}

impl<T> Jagged<T> {
    /// Groups `(row, value)` pairs by row, keeping their order within each.
    pub fn new(rows: usize, mut pairs: Vec<(u32, T)>) -> Self {
        pairs.sort_by_key(|&(row, _)| row);
        let mut starts = vec![0; rows + 1];
        for &(row, _) in &pairs {
            starts[row as usize + 1] += 1;
        }
        for row in 0..rows {
            starts[row + 1] += starts[row];
        }
        Self { starts, values: pairs.into_iter().map(|(_, value)| value).collect() }
    }

    #[inline]
    pub fn row(&self, row: u32) -> &[T] {
        let row = row as usize;
        &self.values[self.starts[row] as usize..self.starts[row + 1] as usize]
    }
}
