//! What a picture holds and where, for the planner to lay words and products out by.

use crate::contrast::Rgb;
use crate::geometry::{Area, Size};

pub struct Sight {
    /// Of the full picture.
    pub size: Size,
    /// Row by row, over the whole picture. There is at least one.
    pub cells: Vec<Cell>,
    pub columns: usize,
    pub heads: Vec<Head>,
    /// What stands on the ground, if that is plain. A side is exactly 0 or 1 where it runs off the picture.
    pub product: Option<Area>,
    /// The top of a product that may be a person, whose head shows no face from behind.
    pub crown: Option<Area>,
    /// Its own colour, unless it is all but grey.
    pub accent: Option<Rgb>,
}

/// A few pixels of a small copy.
#[derive(Clone, Copy)]
pub struct Cell {
    pub darkest: Rgb,
    pub lightest: Rgb,
    /// Whether it is smooth and has the colour of skin.
    pub is_skin: bool,
}

#[derive(Clone, Copy, Debug)]
pub struct Head {
    /// With room for hair.
    pub area: Area,
    /// Whether a face was seen, and not only a shape.
    pub has_face: bool,
}

impl Sight {
    /// The cells that `area` touches, or the nearest ones if it lies beyond the picture.
    pub fn cells_in(&self, area: Area) -> impl Iterator<Item = &Cell> {
        let counts = [self.columns, self.cells.len() / self.columns];
        let [across, down] = [0, 1].map(|axis| {
            area.ends()[axis].map(|end| ((end * counts[axis] as f64) as usize).min(counts[axis] - 1))
        });
        (down[0]..=down[1]).flat_map(move |row| &self.cells[row * self.columns..][across[0]..=across[1]])
    }

    /// The product's width over its height.
    pub fn product_shape(&self) -> Option<f64> {
        let ([across, down], [width, height]) = (self.product?.extent(), self.size.sides());
        Some(across * width / (down * height))
    }
}
