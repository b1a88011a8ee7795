//! The function under test.

use crate::source::{Range, Word, WordsMut};

/// A function from words to words of the same width, such as the finaliser of a hash.
pub struct Mixer<'a> {
    pub(crate) name: String,
    pub(crate) word: Range,
    /// Replaces each word by its image.
    pub(crate) mix: Box<dyn Fn(WordsMut) + Send + Sync + 'a>,
}

impl<'a> Mixer<'a> {
    /// A function of 32 bits. Reports give it this name.
    pub fn from_fn32(name: &str, function: impl Fn(u32) -> u32 + Send + Sync + 'a) -> Self {
        let mix = move |words: WordsMut| {
            let WordsMut::U32(words) = words else { unreachable!("a mixer gets words of its own width") };
            words.iter_mut().for_each(|word| *word = function(*word));
        };
        Self { name: name.into(), word: Range::of_bits(32), mix: Box::new(mix) }
    }

    /// A function of 64 bits. Reports give it this name.
    pub fn from_fn64(name: &str, function: impl Fn(u64) -> u64 + Send + Sync + 'a) -> Self {
        let mix = move |words: WordsMut| {
            let WordsMut::U64(words) = words else { unreachable!("a mixer gets words of its own width") };
            words.iter_mut().for_each(|word| *word = function(*word));
        };
        Self { name: name.into(), word: Range::of_bits(64), mix: Box::new(mix) }
    }

    pub(super) fn apply<W: Word>(&self, words: &mut [W]) {
        (self.mix)(match W::BITS {
            32 => WordsMut::U32(bytemuck::cast_slice_mut(words)),
            _ => WordsMut::U64(bytemuck::cast_slice_mut(words)),
        });
    }

    pub(super) fn images<W: Word>(&self, inputs: impl IntoIterator<Item = u64>) -> Vec<W> {
        let mut words: Vec<W> = inputs.into_iter().map(W::from_low).collect();
        self.apply(&mut words);
        words
    }
}

impl std::fmt::Debug for Mixer<'_> {
    fn fmt(&self, out: &mut std::fmt::Formatter) -> std::fmt::Result {
        out.debug_struct("Mixer").field("name", &self.name).field("bits", &self.word.width()).finish_non_exhaustive()
    }
}
