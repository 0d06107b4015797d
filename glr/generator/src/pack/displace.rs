//! Row displacement: sparse rows laid over one another so that their cells do not collide.
//!
//! A cell keeps its column. Different rows get different offsets, so a cell found at a row's offset
//! plus its own column belongs to that row.

use std::cmp::Reverse;

use hashbrown::HashMap;

/// Pairs of a column and a value, by column.
pub(super) type Row = Vec<[u32; 2]>;

const VACANT: [u32; 2] = [u32::MAX, 0];

/// How many words of offsets are tried for a row before those at the end of the table. It keeps
/// packing linear, and the gaps further back are nearly full.
const WINDOW: usize = 256;

/// The offset of each row, and the cells. Empty rows, and no others, have offset 0.
pub(super) fn displace(rows: &[Row]) -> (Vec<u32>, Vec<[u32; 2]>) {
    let mut order: Vec<usize> = (0..rows.len()).filter(|&index| !rows[index].is_empty()).collect();
    order.sort_by_key(|&index| Reverse(rows[index].len()));
    let mut table = Table::default();
    table.offsets.insert(0);
    let mut placed: HashMap<&Row, u32> = HashMap::new();
    let mut offsets = vec![0; rows.len()];
    for index in order {
        offsets[index] = *placed.entry(&rows[index]).or_insert_with(|| table.place(&rows[index]));
    }
    (offsets, table.cells)
}

#[derive(Default)]
struct Table {
    cells: Vec<[u32; 2]>,
    occupied: Bits,
    offsets: Bits,
}

impl Table {
    fn place(&mut self, row: &Row) -> u32 {
        // It is the row's cells that must fall near the end, however high their columns are.
        let last_column = row.last().map_or(0, |&[column, _]| column as usize);
        let mut first =
            (self.cells.len().saturating_sub(last_column) / 64).saturating_sub(WINDOW) * 64;
        let offset = loop {
            // Tries 64 offsets at once.
            let mut free = !self.offsets.window(first);
            for &[column, _] in row {
                free &= !self.occupied.window(first + column as usize);
                if free == 0 {
                    break;
                }
            }
            if free != 0 {
                break first + free.trailing_zeros() as usize;
            }
            first += 64;
        };
        self.offsets.insert(offset);
        for &cell in row {
            let index = offset + cell[0] as usize;
            self.cells.resize(self.cells.len().max(index + 1), VACANT);
            self.cells[index] = cell;
            self.occupied.insert(index);
        }
        offset as u32
    }
}

#[derive(Default)]
struct Bits(Vec<u64>);

impl Bits {
    fn insert(&mut self, index: usize) {
        self.0.resize(self.0.len().max(index / 64 + 1), 0);
        self.0[index / 64] |= 1 << (index % 64);
    }

    /// The 64 bits from `first` on.
    fn window(&self, first: usize) -> u64 {
        let word = |index: usize| u128::from(self.0.get(index).copied().unwrap_or(0));
        ((word(first / 64 + 1) << 64 | word(first / 64)) >> (first % 64)) as u64
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// These are the gotos of a chain of rules, with and without a nonterminal that all share.
    #[test]
    fn rows_with_high_columns_take_linear_space() {
        for shared in [None, Some([1, 0])] {
            let row = |column| shared.into_iter().chain([[column, column]]).collect();
            let rows: Vec<Row> = (2..40_000).map(row).collect();
            let (offsets, cells) = displace(&rows);
            assert!(cells.len() < 5 * rows.len(), "{} cells", cells.len());
            for (row, offset) in rows.iter().zip(offsets) {
                assert!(row.iter().all(|cell| cells[(offset + cell[0]) as usize] == *cell));
            }
        }
    }
}
