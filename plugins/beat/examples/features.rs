//! Gives the trainer a network's features: mono `f32` samples at 22,050 Hz in, and rows of `f32` out.
//!
//! With the times of beats as arguments, they are the bar network's, and otherwise the step network's.

use std::error::Error;
use std::io::{self, Read, Write};

fn main() -> Result<(), Box<dyn Error>> {
    let beats = std::env::args().skip(1).map(|time| time.parse()).collect::<Result<Vec<f64>, _>>()?;
    let mut bytes = Vec::new();
    io::stdin().read_to_end(&mut bytes)?;
    let samples: Vec<f32> = bytes.as_chunks().0.iter().map(|sample| f32::from_ne_bytes(*sample)).collect();
    let features = gstbeatreelbeat::network::features(22_050, &samples, &beats);
    Ok(io::stdout().write_all(bytemuck::cast_slice(&features))?)
}
