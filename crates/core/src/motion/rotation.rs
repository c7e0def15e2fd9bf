//! Gives each shot its photo and its move, in rotation.

use crate::motion::Move;

/// The moves that are used unless others are chosen.
pub const USUAL_MOVES: [Move; 6] =
    [Move::ZoomIn, Move::ZoomOut, Move::PanRight, Move::PanLeft, Move::ZoomTop, Move::PanUp];

/// The photo and move of each shot, without end. Both go round in order, except that a photo is
/// never given a move again while there is one that it has not had.
pub fn rotation(photos: usize, moves: Vec<Move>) -> impl Iterator<Item = (usize, Move)> {
    let mut had: Vec<Vec<Move>> = vec![Vec::new(); photos];
    let mut next = 0;
    (0..photos).cycle().map(move |photo| {
        let had = &mut had[photo];
        if moves.iter().all(|named| had.contains(named)) {
            had.drain(..had.len() - 1);
        }
        let turn =
            (next..next + moves.len()).find(|turn| !had.contains(&moves[turn % moves.len()])).unwrap_or(next);
        let named = moves[turn % moves.len()];
        had.push(named);
        next = turn + 1;
        (photo, named)
    })
}
