//! Where the bar starts.

const METRE: usize = 4;

/// Each beat's place in the bar, taking the beats with the most bass for the downbeats.
pub(crate) fn places(bass: &[f32], frames: &[usize]) -> Vec<u32> {
    let weight = |first: usize| -> f32 {
        let near =
            |&frame: &usize| bass[frame.saturating_sub(2)..(frame + 3).min(bass.len())].iter().sum::<f32>();
        let beats = frames.iter().skip(first).step_by(METRE);
        beats.clone().map(near).sum::<f32>() / beats.count().max(1) as f32
    };
    let first = (0..METRE).max_by(|&a, &b| weight(a).total_cmp(&weight(b))).unwrap_or(0);
    (0..frames.len()).map(|index| ((index + METRE - first) % METRE + 1) as u32).collect()
}
