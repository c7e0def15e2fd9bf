//! Fills the slots from the loudest down, each with footage as intense as its music.

use std::ops::Range;

use beatreel_core::series::quantile;

use super::moments::{Rushes, Take};
use super::slots::{Score, Slot};
use super::{Choice, Source, Turn};

/// What a shot loses for being as far as can be from the intensity of its music.
const FOR_MISMATCH: f32 = 4.0;
/// And for showing what has been shown.
const FOR_REUSE: f32 = 14.0;

/// Every source keeps its number of `turns`, but not their places.
pub(super) fn choose(sources: &[Source], turns: &[Turn], score: &Score) -> Vec<Choice> {
    let mut chooser =
        Chooser { sources, quotas: vec![0; sources.len()], used: vec![Vec::new(); sources.len()], calm: 0.0 };
    turns.iter().for_each(|turn| chooser.quotas[turn.source] += 1);
    chooser.calm = quantile(
        sources.iter().flatten().flat_map(|rushes| &rushes.moments).map(|moment| moment.strength),
        0.1,
    );

    let mut is_filled = vec![false; turns.len()];
    let mut pairs: Vec<(usize, Slot)> = (1..turns.len())
        .filter_map(|second| Some((second, score.joined(&turns[second - 1].slot, &turns[second].slot)?)))
        .collect();
    pairs.sort_by(|a, b| b.1.loudness.total_cmp(&a.1.loudness));
    let mut choices = Vec::new();
    for (second, slot) in pairs.into_iter().filter(|(_, slot)| slot.loudness >= 0.5) {
        if let Some(choice) =
            (!is_filled[second - 1] && !is_filled[second]).then(|| chooser.big(slot)).flatten()
        {
            is_filled[second - 1..=second].fill(true);
            choices.push(choice);
        }
    }
    let mut rest: Vec<&Turn> =
        turns.iter().zip(is_filled).filter(|(_, is_filled)| !is_filled).map(|pair| pair.0).collect();
    rest.sort_by(|a, b| b.slot.loudness.total_cmp(&a.slot.loudness));
    choices.extend(rest.into_iter().map(|turn| chooser.any(turn.slot, turn.source)));
    choices.sort_by(|a, b| a.slot.at.0.total_cmp(&b.slot.at.0));
    choices
}

struct Chooser<'a> {
    sources: &'a [Source<'a>],
    /// The turns that each source has left.
    quotas: Vec<usize>,
    used: Vec<Vec<Range<f64>>>,
    /// The strength of calm footage.
    calm: f32,
}

impl Chooser<'_> {
    fn big(&mut self, slot: Slot) -> Option<Choice> {
        let (source, take) =
            self.best(&slot, 2, |take| take.moment.is_big).filter(|(_, take)| take.merit > 0.0)?;
        Some(self.spend(slot, source, Some(take), 2))
    }

    /// `fallback` is a source that fits. Photos are the calmest of all, so they come last.
    fn any(&mut self, slot: Slot, fallback: usize) -> Choice {
        let photo = (0..self.sources.len())
            .filter(|&source| self.sources[source].is_none())
            .rev()
            .max_by_key(|&source| self.quotas[source]);
        match (self.best(&slot, 1, |_| true), photo.filter(|&photo| self.quotas[photo] > 0)) {
            (Some((source, take)), _) => self.spend(slot, source, Some(take), 1),
            (None, Some(photo)) => self.spend(slot, photo, None, 1),
            (None, None) => self.spend(
                slot,
                fallback,
                self.sources[fallback].as_ref().map(|rushes| rushes.from(0.0, &slot)),
                1,
            ),
        }
    }

    fn best(&self, slot: &Slot, turns: usize, is_wanted: impl Fn(&Take) -> bool) -> Option<(usize, Take)> {
        let wanted = self.calm + (1.0 - self.calm) * slot.loudness;
        let rated = |source: usize, rushes: &Rushes| {
            let takes =
                rushes.moments.iter().filter_map(|&moment| rushes.take(moment, slot)).filter(&is_wanted);
            let takes = takes.map(|take| {
                let overlaps = |used: &&Range<f64>| {
                    used.start < take.span.end - 1e-6 && take.span.start < used.end - 1e-6
                };
                // Only the latest are remembered, which bounds the work on a long reel.
                let reuse =
                    self.used[source].iter().rev().take(200).filter(overlaps).count() as f32 * FOR_REUSE;
                // Any sound footage matches better than footage with a fault.
                let mismatch = (take.moment.strength - wanted).abs() + f32::from(take.is_faulty);
                let merit = take.merit - (1.0 - slot.loudness) * take.worth - FOR_MISMATCH * mismatch - reuse;
                (source, Take { merit, ..take })
            });
            takes.max_by(|a, b| a.1.merit.total_cmp(&b.1.merit))
        };
        let open = self.sources.iter().enumerate().filter(|(source, _)| self.quotas[*source] >= turns);
        open.filter_map(|(source, rushes)| rated(source, rushes.as_ref()?))
            .max_by(|a, b| a.1.merit.total_cmp(&b.1.merit))
    }

    fn spend(&mut self, slot: Slot, source: usize, take: Option<Take>, turns: usize) -> Choice {
        self.quotas[source] = self.quotas[source].saturating_sub(turns);
        self.used[source].extend(take.iter().map(|take| take.span.clone()));
        Choice { slot, source, take, reason: None }
    }
}
