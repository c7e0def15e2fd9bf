//! Finds the damage in a Matroska file, which its demuxer passes over without a word.

use std::fs::File;
use std::io::{self, BufReader, Read};
use std::path::Path;

const SEGMENT: u64 = 0x1853_8067;
const CLUSTER: u64 = 0x1F43_B675;
const TIMESTAMP: u64 = 0xE7;
/// What else a Matroska file holds, down to the level of a cluster's blocks.
const OTHERS: [u64; 16] = [
    0x1A45_DFA3,
    0x114D_9B74,
    0x1549_A966,
    0x1654_AE6B,
    0x1C53_BB6B,
    0x1941_A469,
    0x1043_A770,
    0x1254_C367,
    0xEC,
    0xBF,
    0xA3,
    0xA0,
    0xA7,
    0xAB,
    0xAF,
    0x5854,
];

/// The seconds at which the first broken cluster of a Matroska file starts, at the usual time scale.
pub(super) fn broken_cluster(path: &Path) -> Option<f64> {
    let (mut file, mut time) = (BufReader::new(File::open(path).ok()?), None);
    loop {
        let (id, size) = (number(&mut file).ok()?.0, number(&mut file).ok()?.1);
        match id {
            SEGMENT | CLUSTER => {}
            TIMESTAMP if size <= 8 => {
                time = Some(big_endian(&mut file, 0, size as u32).ok()? as f64 / 1000.0)
            }
            _ if OTHERS.contains(&id) => file.seek_relative(size as i64).ok()?,
            _ => return time,
        }
    }
}

/// A number of variable length, with and without the bit that marks its length.
fn number(file: &mut impl Read) -> io::Result<(u64, u64)> {
    let first = big_endian(file, 0, 1)?;
    let more = (first as u8).leading_zeros().min(7);
    big_endian(file, first, more).map(|marked| (marked, marked & !(1 << (7 * (more + 1)))))
}

fn big_endian(file: &mut impl Read, start: u64, bytes: u32) -> io::Result<u64> {
    let mut read = [0; 8];
    file.read_exact(&mut read[..bytes as usize])?;
    Ok(read[..bytes as usize].iter().fold(start, |value, &byte| value << 8 | u64::from(byte)))
}
