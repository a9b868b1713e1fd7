use crate::tuning::polish::LONGEST_BLOCK;
use petrel_net::{Sequence, TransitionId};

/// The same firings, with immediate repetitions written as blocks.
pub(crate) fn compress(firings: &[TransitionId]) -> Sequence {
    let mut sequence = Sequence::new();
    let mut rest = firings;
    while let Some(&first) = rest.first() {
        let repetitions = |length: usize| rest.chunks_exact(length).take_while(|&turn| turn == &rest[..length]).count();
        let blocks = (1..=LONGEST_BLOCK.min(rest.len() / 2)).rev().map(|length| (length, repetitions(length)));
        match blocks.max_by_key(|&(length, times)| length * (times - 1)) {
            Some((length, times)) if length * (times - 1) >= 2 => {
                sequence.repeat(times as u64, compress(&rest[..length]));
                rest = &rest[length * times..];
            }
            _ => {
                sequence.push(first);
                rest = &rest[1..];
            }
        }
    }
    sequence
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn repetitions_become_blocks_of_the_same_firings() {
        let firings = [vec![7], [1, 2, 3].repeat(10), vec![4; 5]].concat();
        let sequence = compress(&firings);
        assert_eq!(sequence.steps().len(), 3);
        assert_eq!(sequence.firings().collect::<Vec<_>>(), firings);
    }
}
