//! A pairing of all the ends, which stays whole while pairs are chosen one by one.
//!
//! So a choice that would leave some later end without a partner is refused at once, not discovered at the finish.

use std::collections::VecDeque;

use rand::Rng;
use rand::seq::SliceRandom;

use super::Ends;

pub(super) struct Pairing {
    partners: Vec<Option<usize>>,
    is_fixed: Vec<bool>,
    /// The ends in the random order in which they are offered as partners.
    order: Vec<usize>,
}

impl Pairing {
    /// Pairs everything up, keeping the pairs that were asked for. The error is an end that is left over.
    pub fn random(ends: &Ends, rng: &mut impl Rng) -> Result<Self, usize> {
        let count = ends.all.len();
        let mut pairing =
            Self { partners: vec![None; count], is_fixed: vec![false; count], order: (0..count).collect() };
        ends.joined.iter().for_each(|&(a, b)| pairing.fix(a, b));
        let mut seekers = pairing.order.clone();
        seekers.shuffle(rng);
        pairing.order.shuffle(rng);
        match seekers.into_iter().find(|&end| pairing.partners[end].is_none() && !pairing.find_partner(ends, end)) {
            Some(spare) => Err(spare),
            None => Ok(pairing),
        }
    }

    pub fn partner(&self, end: usize) -> Option<usize> {
        self.partners[end]
    }

    pub fn is_fixed(&self, end: usize) -> bool {
        self.is_fixed[end]
    }

    /// Each end with its partner, so each pair twice.
    pub fn pairs(&self) -> impl Iterator<Item = (usize, usize)> {
        self.partners.iter().enumerate().filter_map(|(end, partner)| Some((end, (*partner)?)))
    }

    /// Joins two ends for good, if the rest can still be paired up.
    pub fn try_fix(&mut self, ends: &Ends, a: usize, b: usize) -> bool {
        let (Some(left_by_a), Some(left_by_b)) = (self.partners[a], self.partners[b]) else { return false };
        (self.partners[left_by_a], self.partners[left_by_b]) = (None, None);
        self.fix(a, b);
        if left_by_a == b || self.find_partner(ends, left_by_a) {
            return true;
        }
        (self.is_fixed[a], self.is_fixed[b]) = (false, false);
        self.pair(a, left_by_a);
        self.pair(b, left_by_b);
        false
    }

    fn pair(&mut self, a: usize, b: usize) {
        (self.partners[a], self.partners[b]) = (Some(b), Some(a));
    }

    fn fix(&mut self, a: usize, b: usize) {
        self.pair(a, b);
        (self.is_fixed[a], self.is_fixed[b]) = (true, true);
    }

    /// Finds a partner for a single end, along a chain of pairs that each give theirs up for the next.
    fn find_partner(&mut self, ends: &Ends, single: usize) -> bool {
        // By end: who would take it.
        let mut takers = vec![None; self.partners.len()];
        let mut is_seen = self.is_fixed.clone();
        is_seen[single] = true;
        let mut seekers = VecDeque::from([single]);
        while let Some(seeker) = seekers.pop_front() {
            for position in 0..self.order.len() {
                let offer = self.order[position];
                if is_seen[offer] || !ends.fit(seeker, offer) {
                    continue;
                }
                takers[offer] = Some(seeker);
                let Some(displaced) = self.partners[offer] else {
                    let mut next = Some(offer);
                    while let Some((taken, taker)) = next.and_then(|end| Some((end, takers[end]?))) {
                        next = self.partners[taker];
                        self.pair(taker, taken);
                    }
                    return true;
                };
                (is_seen[offer], is_seen[displaced]) = (true, true);
                seekers.push_back(displaced);
            }
        }
        false
    }
}
