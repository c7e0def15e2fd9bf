//! The period at which onsets repeat.

/// The beat period in frames, if the sound has a pulse.
pub(crate) fn period(strength: &[f32]) -> Option<f64> {
    const WEAKEST_PULSE: f64 = 0.1;
    const LIKELIEST_PERIOD: f64 = 50.0;

    let soft: Vec<f64> =
        strength.windows(3).map(|near| f64::from(near[0] + 2.0 * near[1] + near[2])).collect();
    let mean = soft.iter().sum::<f64>() / soft.len() as f64;
    let product = |lag: usize| -> f64 {
        soft.iter().zip(soft.iter().skip(lag)).map(|(a, b)| (a - mean) * (b - mean)).sum()
    };
    let total = product(0).max(1.0);
    let likeness: Vec<f64> = (0..=220).map(|lag| product(lag) / total).collect();
    let score = |lag: usize| likeness[lag] * (-0.5 * (lag as f64 / LIKELIEST_PERIOD).log2().powi(2)).exp();
    let lag = (30..=110).max_by(|&a, &b| score(a).total_cmp(&score(b)))?;
    (likeness[lag].max(likeness[2 * lag]) > WEAKEST_PULSE).then_some(lag as f64)
}
