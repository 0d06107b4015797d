//! The loop for tokens that end just where the DFA stops.
//!
//! No branch depends on where tokens end, since a processor would guess most of those wrong: each
//! byte writes a mark, and only an end keeps it. Each byte also waits for the state of the one
//! before, so a second run fills the wait. It starts further on, as if a token began there. From the
//! first end that both runs find, its marks are right.

use core::hint::select_unpredictable;

use super::{Entry, ScanTables};
use crate::{Span, TokenKind};

/// How many bytes lie between the starts of the two runs. Neither finds more ends than this.
const STRETCH: usize = u8::MAX as usize;

/// The most tokens that it finds at a time.
pub(super) const BATCH: usize = 2 * (STRETCH + 1);

/// Where the matches of a run end, counted from its start, each with its [`Entry`].
#[derive(Clone, Debug)]
struct Marks {
    entries: [u32; STRETCH + 1],
    ends: [u32; STRETCH + 1],
}

#[derive(Clone, Copy)]
struct Run {
    state: usize,
    count: u8,
}

/// The first steps of a token, for the mode that has the first state `state`.
#[derive(Clone, Debug)]
struct Beginnings {
    state: u32,
    by_class: [usize; 256],
}

#[derive(Clone, Debug)]
pub(super) struct Fast {
    pub(super) batch: [(TokenKind, Span); BATCH],
    classes: [u8; 256],
    beginnings: Beginnings,
    marks: [Marks; 2],
}

impl Fast {
    pub(super) fn new(tables: &ScanTables) -> Self {
        let marks = || Marks { entries: [0; STRETCH + 1], ends: [0; STRETCH + 1] };
        Self {
            batch: [(TokenKind::UNDEFINED, Span::default()); BATCH],
            classes: tables.classes,
            beginnings: Beginnings { state: Entry::STOP, by_class: [0; 256] },
            marks: [marks(), marks()],
        }
    }

    /// Finds tokens from `begin` on, in the mode with the first state `start`. Gives their number,
    /// and where the text after them begins.
    #[inline(never)]
    pub(super) fn fill(
        &mut self,
        tables: &ScanTables,
        start: u32,
        text: &[u8],
        begin: usize,
    ) -> (usize, usize) {
        let (rows, text) = (&tables.rows[..], &text[begin..]);
        if self.beginnings.state != start {
            let row = &rows[start as usize..][..tables.class_count as usize];
            for (beginning, &entry) in self.beginnings.by_class.iter_mut().zip(row) {
                *beginning = entry.min(Entry::STOP) as usize;
            }
            self.beginnings.state = start;
        }
        let [mut first, mut second] = [Run { state: start as usize, count: 0 }; 2];
        let mut read = 0;
        if let Some(both) = text.first_chunk() {
            (read, [first, second]) = self.run_both(rows, start, both);
        }
        for (offset, &byte) in text.iter().enumerate().skip(read) {
            let count = first.count;
            if self.step::<0>(&mut first, rows, offset, byte).is_none()
                || offset >= STRETCH && first.count > count
            {
                break;
            }
        }

        let known = 0..usize::from(first.count);
        let (count, end) = self.add_tokens(0, (0, begin), known, begin);
        let Some(agreed) = end.checked_sub(begin + STRETCH) else { return (count, end) };
        let guessed = &self.marks[1].ends[..second.count.into()];
        let wrong = guessed.iter().take_while(|&&end| end as usize <= agreed).count();
        if guessed[..wrong].last().map_or(0, |&end| end as usize) != agreed {
            return (count, end);
        }
        self.add_tokens(1, (count, end), wrong..guessed.len(), begin + STRETCH)
    }

    /// Runs both until one stops, and says how many bytes the first has read.
    #[inline(never)]
    fn run_both(
        &mut self,
        rows: &[u32],
        start: u32,
        text: &[u8; 2 * STRETCH],
    ) -> (usize, [Run; 2]) {
        let [mut first, mut second] = [Run { state: start as usize, count: 0 }; 2];
        for offset in 0..STRETCH {
            if self.step::<1>(&mut second, rows, offset, text[STRETCH + offset]).is_none()
                || self.step::<0>(&mut first, rows, offset, text[offset]).is_none()
            {
                return (offset, [first, second]);
            }
        }
        (STRETCH, [first, second])
    }

    /// Reads a byte, unless that takes the careful loop.
    #[inline(always)]
    fn step<const RUN: usize>(
        &mut self,
        run: &mut Run,
        rows: &[u32],
        offset: usize,
        byte: u8,
    ) -> Option<()> {
        let class = usize::from(self.classes[usize::from(byte)]);
        // Where no token can begin, the state is no row's.
        let entry = *rows.get(run.state + class).filter(|&&it| it != Entry::RESCAN)?;
        let (marks, count) = (&mut self.marks[RUN], usize::from(run.count));
        (marks.entries[count], marks.ends[count]) = (entry, offset as u32);
        let has_ended = entry >= Entry::STOP;
        run.count += u8::from(has_ended);
        run.state =
            select_unpredictable(has_ended, self.beginnings.by_class[class], entry as usize);
        Some(())
    }

    /// Adds some marks of the run that started at `origin` to a batch with a length and an end, and
    /// gives the new ones.
    #[inline(always)]
    fn add_tokens(
        &mut self,
        run: usize,
        (mut count, mut begin): (usize, usize),
        chosen: core::ops::Range<usize>,
        origin: usize,
    ) -> (usize, usize) {
        let Marks { entries, ends } = &self.marks[run];
        for (&entry, &end) in entries[chosen.clone()].iter().zip(&ends[chosen]) {
            let (kind, end) =
                (TokenKind::new((entry - Entry::STOP) as usize), origin + end as usize);
            self.batch[count % BATCH] = (kind, Span::new(begin, end));
            count += usize::from(entry != Entry::SKIP);
            begin = end;
        }
        (count, begin)
    }
}
