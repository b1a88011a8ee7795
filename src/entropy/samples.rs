//! Samples of at most eight bits, and the two sequences that the standard makes of them.

/// The widest sample that the standard's estimators take.
pub(crate) const WIDEST: u32 = 8;

/// At least one sample.
#[derive(Debug, Clone)]
pub(crate) struct Samples {
    pub values: Vec<u8>,
    /// From 1 to [`WIDEST`] bits, enough for every value.
    pub width: u32,
}

/// A sequence over the alphabet `0..alphabet`.
#[derive(Debug, Clone)]
pub(super) struct Symbols {
    pub values: Vec<u8>,
    pub alphabet: usize,
}

pub(super) fn histogram(values: &[u8]) -> [u64; 256] {
    // Four tables, so that a run of one value does not wait on a single counter.
    let mut tables = [[0u64; 256]; 4];
    for group in values.chunks(4) {
        for (table, &value) in tables.iter_mut().zip(group) {
            table[usize::from(value)] += 1;
        }
    }
    std::array::from_fn(|value| tables.iter().map(|table| table[value]).sum())
}

impl Samples {
    pub(crate) fn len(&self) -> usize {
        self.values.len()
    }

    /// How often each value of this width occurs.
    pub(crate) fn counts(&self) -> Vec<u64> {
        histogram(&self.values)[..1 << self.width].to_vec()
    }

    /// How many different values occur.
    pub(crate) fn distinct(&self) -> usize {
        self.counts().into_iter().filter(|&count| count > 0).count()
    }

    /// The values that occur, renumbered from 0 in their order.
    pub(super) fn symbols(&self) -> Symbols {
        let (mut ranks, mut alphabet) = ([0; 256], 0);
        for (rank, count) in ranks.iter_mut().zip(histogram(&self.values)) {
            *rank = alphabet as u8;
            alphabet += usize::from(count > 0);
        }
        Symbols { values: self.values.iter().map(|&value| ranks[usize::from(value)]).collect(), alphabet }
    }

    /// Every sample's bits, most significant first.
    pub(super) fn bits(&self) -> Symbols {
        let mut values = Vec::with_capacity(self.len() * self.width as usize);
        for value in &self.values {
            values.extend((0..self.width).rev().map(|place| value >> place & 1));
        }
        Symbols { values, alphabet: 2 }
    }
}

impl Symbols {
    pub(super) fn len(&self) -> usize {
        self.values.len()
    }

    pub(super) fn is_binary(&self) -> bool {
        self.alphabet == 2
    }

    pub(super) fn counts(&self) -> Vec<u64> {
        histogram(&self.values)[..self.alphabet].to_vec()
    }
}
