//! A set of values, one bit each.

#[derive(Clone, Debug, Default)]
pub(crate) struct Bits {
    words: Vec<u64>,
}

impl Bits {
    /// An empty set with room for the values below `universe`. It grows if need be.
    pub(crate) fn new(universe: usize) -> Self {
        Self { words: vec![0; universe.div_ceil(64)] }
    }

    #[inline]
    pub(crate) fn contains(&self, value: u32) -> bool {
        self.word(value as usize / 64) >> (value % 64) & 1 == 1
    }

    /// Whether the value is new.
    #[inline]
    pub(crate) fn insert(&mut self, value: u32) -> bool {
        let (position, bit) = (value as usize / 64, 1 << (value % 64));
        if position >= self.words.len() {
            self.words.resize(position + 1, 0);
        }
        let before = self.words[position];
        self.words[position] = before | bit;
        before & bit == 0
    }

    pub(crate) fn remove(&mut self, value: u32) {
        if let Some(word) = self.words.get_mut(value as usize / 64) {
            *word &= !(1 << (value % 64));
        }
    }

    pub(crate) fn intersect(&mut self, other: &Self) {
        self.words.truncate(other.words.len());
        self.words.iter_mut().zip(&other.words).for_each(|(ours, theirs)| *ours &= theirs);
    }

    pub(crate) fn subtract(&mut self, other: &Self) {
        self.words.iter_mut().zip(&other.words).for_each(|(ours, theirs)| *ours &= !theirs);
    }

    pub(crate) fn len(&self) -> usize {
        self.words.iter().map(|word| word.count_ones() as usize).sum()
    }

    /// The values, ascending.
    pub(crate) fn iter(&self) -> impl Iterator<Item = u32> {
        self.words.iter().enumerate().flat_map(|(position, &word)| {
            let mut rest = word;
            (0..word.count_ones()).map(move |_| {
                let lowest = rest.trailing_zeros();
                rest &= rest - 1;
                position as u32 * 64 + lowest
            })
        })
    }

    #[inline]
    fn word(&self, position: usize) -> u64 {
        self.words.get(position).copied().unwrap_or(0)
    }
}
