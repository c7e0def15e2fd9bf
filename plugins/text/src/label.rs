//! Small print for charts and contact sheets.

use crate::fonts::{Fonts, INTER};

/// Draws one line of plain `text` from `corner` in the current colour, cut to `width` if need be.
pub fn draw(fonts: &Fonts, cairo: &cairo::Context, text: &str, corner: [f64; 2], size: f64, width: f64) {
    let mut description = fonts.describe(&INTER);
    description.set_absolute_size(size * f64::from(pango::SCALE));
    let layout = pango::Layout::new(fonts.context());
    layout.set_font_description(Some(&description));
    layout.set_width(pango::units_from_double(width));
    layout.set_ellipsize(pango::EllipsizeMode::Middle);
    layout.set_auto_dir(false);
    layout.set_text(&text.replace(char::is_control, " "));
    cairo.move_to(corner[0], corner[1]);
    pangocairo::functions::show_layout(cairo, &layout);
    cairo.new_path();
}
