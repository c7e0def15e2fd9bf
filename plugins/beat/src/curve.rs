//! Arithmetic on a series of values, one for each frame or beat.

/// The mean, or zero if there is nothing to average.
pub(crate) fn mean(values: impl IntoIterator<Item = f32>) -> f32 {
    let (sum, count) = values.into_iter().fold((0.0, 0), |(sum, count), value| (sum + value, count + 1));
    sum / count.max(1) as f32
}

/// The value that `share` of `values` lie below, or zero if there are none.
pub fn quantile(values: impl IntoIterator<Item = f32>, share: f32) -> f32 {
    let mut values: Vec<f32> = values.into_iter().collect();
    values.sort_by(f32::total_cmp);
    values.get((values.len().saturating_sub(1) as f32 * share).round() as usize).copied().unwrap_or(0.0)
}

/// The values within `reach` of `centre`.
pub(crate) fn around<T>(values: &[T], centre: usize, reach: usize) -> &[T] {
    let end = (centre + reach + 1).min(values.len());
    &values[centre.saturating_sub(reach).min(end)..end]
}

/// The value at a fractional index, or zero past the end.
pub(crate) fn between(values: &[f32], at: f32) -> f32 {
    match values.get(at as usize..at as usize + 2) {
        Some([low, high]) => low + (high - low) * at.fract(),
        _ => 0.0,
    }
}

/// The greatest value within `reach` of `centre`, and at least zero.
pub(crate) fn peak(values: &[f32], centre: usize, reach: usize) -> f32 {
    around(values, centre, reach).iter().copied().fold(0.0, f32::max)
}

/// The mean within `reach` of each value.
pub(crate) fn local_mean(values: &[f32], reach: usize) -> Vec<f32> {
    let mut totals = vec![0.0];
    values.iter().for_each(|&value| totals.push(totals[totals.len() - 1] + f64::from(value)));
    let mean = |index: usize| {
        let (start, end) = (index.saturating_sub(reach), (index + reach + 1).min(values.len()));
        ((totals[end] - totals[start]) / (end - start) as f64) as f32
    };
    (0..values.len()).map(mean).collect()
}

/// How far each value is above the mean within `reach` of it.
pub(crate) fn above_local_mean(values: &[f32], reach: usize) -> Vec<f32> {
    values.iter().zip(local_mean(values, reach)).map(|(value, mean)| value - mean).collect()
}

/// Smooths with a bell a few values wide.
pub(crate) fn soften(values: &[f32]) -> Vec<f32> {
    local_mean(&local_mean(&local_mean(values, 1), 1), 1)
}

/// Centres the values and scales them to a spread of one. A spread well under `noise` stays small.
pub(crate) fn standardise(values: &[f32], noise: f32) -> Vec<f32> {
    let centre = mean(values.iter().copied());
    let spread = (mean(values.iter().map(|value| (value - centre).powi(2))) + noise * noise).sqrt();
    values.iter().map(|value| (value - centre) / spread).collect()
}

/// The mean product of values that lie `lag` apart.
pub(crate) fn likeness(values: &[f32], lag: usize) -> f32 {
    mean(values.iter().zip(values.iter().skip(lag)).map(|(a, b)| a * b))
}

/// 0 for vectors that point the same way, and 1 for vectors with nothing in common.
pub(crate) fn contrast(a: &[f32], b: &[f32]) -> f32 {
    let dot = |a: &[f32], b: &[f32]| a.iter().zip(b).map(|(a, b)| a * b).sum::<f32>();
    const FAINT: f32 = 1e-3;
    1.0 - (dot(a, b) + FAINT) / ((dot(a, a) + FAINT) * (dot(b, b) + FAINT)).sqrt()
}

/// The mean of `rows`, column by column.
pub(crate) fn mean_row<const N: usize>(rows: &[[f32; N]]) -> [f32; N] {
    let mut sums = [0.0; N];
    for row in rows {
        sums.iter_mut().zip(row).for_each(|(sum, value)| *sum += value);
    }
    sums.map(|sum| sum / rows.len().max(1) as f32)
}
