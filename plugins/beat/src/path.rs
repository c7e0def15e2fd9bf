//! The chain of beats that best trades strong onsets against a steady period.

const TIGHTNESS: f64 = 100.0;

/// The frames of the beats.
pub(crate) fn best(strength: &[f32], period: f64) -> Vec<usize> {
    let gaps = (period / 2.0) as usize..=(period * 2.0) as usize;
    let costs: Vec<(usize, f64)> =
        gaps.map(|gap| (gap, TIGHTNESS * (gap as f64 / period).ln().powi(2))).collect();
    let mut chains: Vec<(f64, Option<usize>)> = Vec::with_capacity(strength.len());
    for (frame, &onset) in strength.iter().enumerate() {
        let earlier = costs.iter().filter_map(|&(gap, cost)| {
            frame.checked_sub(gap).map(|before| (chains[before].0 - cost, Some(before)))
        });
        let (score, before) =
            earlier.fold((0.0, None), |best, next| if next.0 > best.0 { next } else { best });
        chains.push((score + f64::from(onset), before));
    }
    let last = (0..chains.len()).max_by(|&a, &b| chains[a].0.total_cmp(&chains[b].0));
    let mut frames: Vec<usize> = std::iter::successors(last, |&frame| chains[frame].1).collect();
    let sounds = |frame: &usize| strength[*frame] > 0.3;
    frames.drain(..frames.iter().position(sounds).unwrap_or(0));
    frames.reverse();
    frames.drain(..frames.iter().position(sounds).unwrap_or(0));
    frames
}
