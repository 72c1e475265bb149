//! A set of small numbers that finds the next member in a few word operations.

/// Three levels of bits: each bit above the first level says that a word below is not zero.
#[derive(Default)]
pub struct BitTree {
    levels: [Vec<u64>; 3],
}

impl BitTree {
    /// Empties the set and makes it take the numbers below `len`.
    pub fn reset(&mut self, mut len: usize) {
        for level in &mut self.levels {
            // A spare word lets a search step past the last member without a test.
            len = len / 64 + 1;
            level.clear();
            level.resize(len + 1, 0);
        }
    }

    /// Makes the members exactly the numbers below `len`.
    pub fn fill(&mut self, mut len: usize) {
        self.reset(len);
        for level in &mut self.levels {
            level[..len / 64].fill(u64::MAX);
            level[len / 64] = (1 << (len % 64)) - 1;
            len = len.div_ceil(64);
        }
    }

    /// Whether `number` is a member.
    #[inline]
    pub fn contains(&self, number: usize) -> bool {
        self.levels[0][number / 64] >> (number % 64) & 1 == 1
    }

    /// Adds `number`.
    #[inline]
    pub fn insert(&mut self, mut number: usize) {
        for level in &mut self.levels {
            level[number / 64] |= 1 << (number % 64);
            number /= 64;
        }
    }

    /// Takes `number` out.
    #[inline]
    pub fn remove(&mut self, number: usize) {
        self.remove_if(true, number);
    }

    /// Takes `number` out if `condition` holds, without a branch.
    #[inline]
    pub fn remove_if(&mut self, mut condition: bool, mut number: usize) {
        for level in &mut self.levels {
            let word = &mut level[number / 64];
            *word &= !(u64::from(condition) << (number % 64));
            condition = *word == 0;
            number /= 64;
        }
    }

    /// The least member from `start` on. `start` is at most the `len` given to `reset`.
    #[inline(always)]
    pub fn next_from(&self, start: usize) -> Option<usize> {
        let [low, middle, top] = &self.levels;
        let in_word = |level: &[u64], from: usize| {
            let rest = level[from / 64] >> (from % 64);
            (rest != 0).then(|| from + rest.trailing_zeros() as usize)
        };
        let first_in = |level: &[u64], word: usize| word * 64 + level[word].trailing_zeros() as usize;
        if let Some(member) = in_word(low, start) {
            return Some(member);
        }
        if let Some(word) = in_word(middle, start / 64 + 1) {
            return Some(first_in(low, word));
        }
        let from = (start / 64 + 1) / 64 + 1;
        let group = match in_word(top, from) {
            Some(group) => group,
            None => first_in(top, (from / 64 + 1..top.len()).find(|&word| top[word] != 0)?),
        };
        Some(first_in(low, first_in(middle, group)))
    }
}
