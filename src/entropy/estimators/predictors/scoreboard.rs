//! Follows whichever of several rival predictors has been right most often.

use super::ROUND;
use super::record::Record;

pub(super) struct Scoreboard<const RIVALS: usize> {
    scores: [u64; RIVALS],
    leader: usize,
    /// Of the guesses made by whoever led at the time.
    pub record: Record,
}

impl<const RIVALS: usize> Scoreboard<RIVALS> {
    pub(super) fn new() -> Self {
        Self { scores: [0; RIVALS], leader: 0, record: Record::default() }
    }

    /// Scores a round from each rival's masks: where it was right, and where it made no guess.
    ///
    /// The lead seldom changes, so most rounds take a few operations for each rival rather than for each guess.
    #[inline(always)]
    pub(super) fn play(&mut self, hits: &[u64; RIVALS], passes: &[u64; RIVALS]) {
        let (lead, leader_hits) = (self.scores[self.leader], hits[self.leader]);
        let can_draw_level =
            |score: u64, hits: u64| score.wrapping_add((hits & !leader_hits).count_ones().into()) >= lead;
        let close = self.scores.iter().zip(hits).filter(|&(&score, &hits)| can_draw_level(score, hits)).count();
        if close == 1 && passes[self.leader] == 0 {
            self.record.add_round(leader_hits);
        } else {
            let contenders = (0..RIVALS).filter(|&rival| can_draw_level(self.scores[rival], hits[rival]));
            self.contest(&contenders.collect::<Vec<_>>(), hits, passes);
        }
        for (score, hits) in self.scores.iter_mut().zip(hits) {
            *score = score.wrapping_add(hits.count_ones().into());
        }
    }

    /// Guess by guess. A rival takes the lead by drawing level, and the last of those that do keeps it.
    fn contest(&mut self, contenders: &[usize], hits: &[u64; RIVALS], passes: &[u64; RIVALS]) {
        let mut scores = self.scores;
        let mut lead = scores[self.leader];
        for step in 0..ROUND {
            // NIST's tool lets a streak outlive a guess that was not made.
            if passes[self.leader] >> step & 1 == 0 {
                self.record.add(hits[self.leader] >> step & 1 == 1);
            }
            for &rival in contenders {
                let hit = hits[rival] >> step & 1;
                scores[rival] += hit;
                if hit * scores[rival] >= lead.max(1) {
                    (self.leader, lead) = (rival, scores[rival]);
                }
            }
        }
    }
}
