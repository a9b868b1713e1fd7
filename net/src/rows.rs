use std::sync::Arc as Shared;

/// Many short lists, one after the other in one block of memory. Clones share it.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Rows<T> {
    /// Where each row starts, and then where the last ends.
    bounds: Shared<[usize]>,
    items: Shared<[T]>,
}

impl<T> Rows<T> {
    #[inline]
    pub fn row(&self, row: usize) -> &[T] {
        &self.items[self.bounds[row]..self.bounds[row.wrapping_add(1)]]
    }

    /// Sorts the items into `columns` new rows. `turn` gives an item's new row, and what it becomes there.
    pub fn transposed<U: Clone + Default>(&self, columns: usize, turn: impl Fn(usize, &T) -> (usize, U)) -> Rows<U> {
        let turned = || (0..self.bounds.len() - 1).flat_map(|row| self.row(row).iter().map(move |item| (row, item)));
        let mut bounds = vec![0; columns + 1];
        turned().for_each(|(row, item)| bounds[turn(row, item).0 + 1] += 1);
        (0..columns).for_each(|column| bounds[column + 1] += bounds[column]);
        let (mut free, mut items) = (bounds.clone(), vec![U::default(); self.items.len()]);
        turned().for_each(|(row, item)| {
            let (column, item) = turn(row, item);
            items[free[column]] = item;
            free[column] += 1;
        });
        Rows { bounds: bounds.into(), items: items.into() }
    }
}

pub(crate) struct RowsBuilder<T> {
    bounds: Vec<usize>,
    items: Vec<T>,
}

impl<T> RowsBuilder<T> {
    pub fn new() -> Self {
        Self { bounds: vec![0], items: Vec::new() }
    }

    pub fn push(&mut self, item: T) {
        self.items.push(item);
    }

    pub fn end_row(&mut self) {
        self.bounds.push(self.items.len());
    }

    pub fn finish(self) -> Rows<T> {
        Rows { bounds: self.bounds.into(), items: self.items.into() }
    }
}
