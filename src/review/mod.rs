//! Ways to check the beats by eye and by ear.

pub(crate) mod click;
pub(crate) mod plot;
