//! Sizes in pixels, and parts of a picture.

mod area;
mod size;

pub use self::area::Area;
pub use self::size::{Sides, Size, containing, covering};
