//! Finds the header and the delimiter of a table, and reads its rows by what the columns mean.

use csv::{Reader, ReaderBuilder, StringRecord};

/// A title and notes may take so many lines above the header.
const MOST_PREAMBLE: usize = 30;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Column {
    Handle,
    Name,
    Brand,
    Price,
    SalePrice,
    Images,
    Position,
    VariantImage,
    Status,
    Published,
    Type,
    Id,
    Sku,
    Parent,
    Cta,
    Audio,
    Style,
    Url,
}

/// The headings of each column, as letters and digits in lower case. An earlier one is preferred.
const HEADINGS: [(Column, &str); 18] = [
    (Column::Handle, "handle urlhandle slug"),
    (Column::Name, "title name product productname producttitle"),
    (Column::Brand, "vendor brand brands"),
    (Column::Price, "variantprice regularprice price"),
    (Column::SalePrice, "saleprice"),
    (Column::Images, "imagesrc productimageurl images image photos imageurl imageurls"),
    (Column::Position, "imageposition"),
    (Column::VariantImage, "variantimage variantimageurl"),
    (Column::Status, "status"),
    (Column::Published, "published publishedononlinestore"),
    (Column::Type, "type"),
    (Column::Id, "id"),
    (Column::Sku, "sku"),
    (Column::Parent, "parent"),
    (Column::Cta, "cta"),
    (Column::Audio, "audio"),
    (Column::Style, "style"),
    (Column::Url, "url producturl link"),
];

pub(super) struct Table<'a> {
    text: &'a str,
    reader: Reader<&'a [u8]>,
    header: Header,
    /// A place in `text` that has been passed, and its line.
    counted: (usize, usize),
}

struct Header {
    /// For each [`Column`], in the order of its variants.
    places: [Option<usize>; HEADINGS.len()],
    width: usize,
    delimiter: u8,
}

pub(super) struct Row<'a> {
    cells: &'a StringRecord,
    header: &'a Header,
    pub line: usize,
}

fn reader(text: &str, delimiter: u8) -> Reader<&[u8]> {
    ReaderBuilder::new().delimiter(delimiter).has_headers(false).flexible(true).from_reader(text.as_bytes())
}

impl Header {
    fn read(line: &str, delimiter: u8) -> Option<Self> {
        let key = |cell: &str| {
            cell.chars().filter(|letter| letter.is_alphanumeric()).flat_map(char::to_lowercase).collect()
        };
        let keys: Vec<String> = reader(line, delimiter).records().next()?.ok()?.iter().map(key).collect();
        let places = HEADINGS.map(|(_, headings)| {
            headings.split(' ').find_map(|heading| keys.iter().position(|key| key == heading))
        });
        Some(Self { places, width: keys.len(), delimiter })
    }

    fn known(&self) -> usize {
        self.places.iter().flatten().count()
    }
}

impl<'a> Table<'a> {
    /// The line and the delimiter that give the most known headings.
    pub fn find(text: &'a str) -> Option<Self> {
        let mut end = 0;
        let lines = text.split_inclusive(['\n', '\r']).map(|line| {
            end += line.len();
            (end, line)
        });
        let lines = lines.filter(|(_, line)| !line.trim().is_empty()).take(MOST_PREAMBLE);
        let headers = lines.flat_map(|(end, line)| {
            b",;\t|".iter().filter_map(move |&delimiter| Some((end, Header::read(line, delimiter)?)))
        });
        let (end, header) = headers.min_by_key(|(_, header)| std::cmp::Reverse(header.known()))?;
        let is_links = header.places[Column::Url as usize].is_some() && header.width > 1;
        let counted = (
            0,
            1 + line_ends(&text[..end])
                - usize::from(text[..end].ends_with('\r') && text[end..].starts_with('\n')),
        );
        (header.known() >= 2 || is_links).then(|| Self {
            text: &text[end..],
            reader: reader(&text[end..], header.delimiter),
            header,
            counted,
        })
    }

    pub fn has(&self, column: Column) -> bool {
        self.header.places[column as usize].is_some()
    }

    /// Visits the rows that hold anything.
    pub fn for_each(mut self, mut visit: impl FnMut(&Row)) -> Result<(), String> {
        let mut cells = StringRecord::new();
        while self.reader.read_record(&mut cells).map_err(|error| format!("cannot be read: {error}"))? {
            let [from, to] = [cells.position(), Some(self.reader.position())]
                .map(|place| place.map_or(0, |place| place.byte() as usize));
            let source = self.text[from..to].trim_start_matches(['\r', '\n']);
            let start = to - source.len();
            self.counted = (start, self.counted.1 + line_ends(&self.text[self.counted.0..start]));
            let row = Row { cells: &cells, header: &self.header, line: self.counted.1 };
            // The reader runs on to the next quote, and the products in between would be lost.
            if source.trim_end().contains(['\r', '\n'])
                && (source.matches('"').count() % 2 == 1
                    || cells.len() != self.header.width && row.swallows_rows())
            {
                return Err(format!("has a quotation mark on line {} that is never closed", row.line));
            }
            let is_header_again = || {
                Header::read(source, self.header.delimiter)
                    .is_some_and(|again| again.places == self.header.places)
            };
            let looks_like_header = HEADINGS[Column::Name as usize]
                .1
                .split(' ')
                .any(|heading| row.get(Column::Name).eq_ignore_ascii_case(heading));
            if cells.iter().any(|cell| !cell.trim().is_empty()) && !(looks_like_header && is_header_again()) {
                visit(&row);
            }
        }
        Ok(())
    }
}

fn line_ends(text: &str) -> usize {
    text.matches('\n').count()
        + text.match_indices('\r').filter(|(at, _)| !text[at + 1..].starts_with('\n')).count()
}

impl Row<'_> {
    pub fn get(&self, column: Column) -> &str {
        let cell = self.header.places[column as usize]
            .and_then(|place| self.cells.get(place))
            .unwrap_or_default()
            .trim();
        // Exports guard what a spreadsheet would take for a formula.
        cell.strip_prefix('\'').filter(|rest| rest.starts_with(['=', '+', '-', '@'])).unwrap_or(cell)
    }

    /// The same without the `.0` that some programs put after every number.
    pub fn whole(&self, column: Column) -> &str {
        let cell = self.get(column);
        let number = cell.trim_end_matches('0').strip_suffix(['.', ',']);
        number.filter(|number| number.parse::<i64>().is_ok()).unwrap_or(cell)
    }

    fn swallows_rows(&self) -> bool {
        self.cells
            .iter()
            .any(|cell| cell.contains(['\r', '\n']) && cell.contains(char::from(self.header.delimiter)))
    }

    /// What is wrong, if its cells have slid out of their columns.
    pub fn fault(&self) -> Option<String> {
        let mark = char::from(self.header.delimiter).escape_default();
        self.cells.iter().skip(self.header.width).any(|cell| !cell.trim().is_empty()).then(|| {
            format!("line {} has more cells than the header; put quotation marks around a value with \"{mark}\" in it", self.line)
        })
    }
}
