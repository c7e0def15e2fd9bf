//! Finds the header and the delimiter of a table, and reads its rows by what the columns mean.

use csv::{Reader, ReaderBuilder, StringRecord};

use super::header::{Header, Mapping};
use super::kinds::Column;

/// A title and notes may take so many lines above the header.
const MOST_PREAMBLE: usize = 30;
pub(super) const MOST_COLUMNS: usize = 1000;
/// Stands for a line break in a cell of a table that we write, so that each row takes one line.
pub(super) const BREAK: char = '\u{B}';

pub(super) struct Table<'a> {
    text: &'a str,
    reader: Reader<&'a [u8]>,
    delimiter: u8,
    mappings: &'a [Mapping],
    pub header: Header,
    /// What messages call a line.
    pub unit: &'static str,
    /// A place in `text` that has been passed, and its line.
    counted: (usize, usize),
}

pub(super) struct Row<'a> {
    cells: &'a StringRecord,
    table: &'a Table<'a>,
    pub line: usize,
}

fn reader(text: &str, delimiter: u8) -> Reader<&[u8]> {
    ReaderBuilder::new().delimiter(delimiter).has_headers(false).flexible(true).from_reader(text.as_bytes())
}

fn header(line: &str, delimiter: u8, mappings: &[Mapping]) -> Option<Header> {
    let cells = reader(line, delimiter).records().next()?.ok()?;
    Some(Header::read(
        cells.iter().take(MOST_COLUMNS).map(beatreel_core::wording::plain_text).collect(),
        mappings,
    ))
}

/// Adds a line of CSV to `table`.
pub(super) fn push_row(table: &mut String, cells: &[String]) -> Result<(), String> {
    for cell in &cells[..cells.iter().rposition(|cell| !cell.is_empty()).map_or(0, |last| last + 1)] {
        let mut text = cell.trim().replace('"', "\"\"");
        if text.contains('\n') || text.contains('\r') {
            text = text.replace(['\n', '\r'], BREAK.encode_utf8(&mut [0; 4]));
        }
        table.extend(["\"", &text, "\","]);
    }
    table.push('\n');
    match table.len() as u64 > super::MOST_MEGABYTES << 20 {
        true => Err(format!("holds more than the limit of {} MB of text", super::MOST_MEGABYTES)),
        false => Ok(()),
    }
}

impl<'a> Table<'a> {
    /// The line and the delimiter that give the most known headings, or else the first with the most cells.
    pub fn find(text: &'a str, mappings: &'a [Mapping]) -> Option<Self> {
        let mut end = 0;
        let lines = text.split_inclusive(['\n', '\r']).map(|line| {
            end += line.len();
            (end, line)
        });
        let lines = lines.filter(|(_, line)| !line.trim().is_empty()).take(MOST_PREAMBLE);
        let headers = lines.flat_map(|(end, line)| {
            b",;\t|"
                .iter()
                .filter_map(move |&delimiter| Some((end, delimiter, header(line, delimiter, mappings)?)))
        });
        let filled = |header: &Header| header.headings.iter().filter(|heading| !heading.is_empty()).count();
        let (end, delimiter, header) = headers.min_by_key(|(_, _, header)| {
            std::cmp::Reverse(if is_known(header) { (header.known(), 0) } else { (0, filled(header).min(3)) })
        })?;
        let line = 1 + line_ends(&text[..end])
            - usize::from(text[..end].ends_with('\r') && text[end..].starts_with('\n'));
        let text = &text[end..];
        Some(Self {
            text,
            reader: reader(text, delimiter),
            delimiter,
            mappings,
            header,
            unit: "line",
            counted: (0, line),
        })
    }

    /// Whether its header is one.
    pub fn is_known(&self) -> bool {
        is_known(&self.header)
    }

    /// Has messages speak of a `unit`, of which the first under the header is numbered `first`, if that is given.
    pub fn counting(self, unit: &'static str, first: Option<usize>) -> Self {
        Self { unit, counted: (0, first.unwrap_or(self.counted.1)), ..self }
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
            let row = Row { cells: &cells, table: &self, line: self.counted.1 };
            // The reader runs on to the next quote, and the products in between would be lost.
            if source.trim_end().contains(['\r', '\n'])
                && (source.matches('"').count() % 2 == 1
                    || cells.len() != self.header.headings.len() && row.swallows_rows())
            {
                return Err(format!("has a quotation mark on line {} that is never closed", row.line));
            }
            let is_header_again = || {
                header(source, self.delimiter, self.mappings).is_some_and(|again| again.is_like(&self.header))
            };
            let name_heading =
                self.header.places(Column::Name).first().map(|&place| &self.header.headings[place]);
            let looks_like_header =
                name_heading.is_some_and(|heading| row.get(Column::Name).eq_ignore_ascii_case(heading));
            if cells.iter().any(|cell| !cell.trim().is_empty()) && !(looks_like_header && is_header_again()) {
                visit(&row);
            }
        }
        Ok(())
    }
}

fn is_known(header: &Header) -> bool {
    header.known() >= 2 || header.has(Column::Url) && header.headings.len() > 1
}

fn line_ends(text: &str) -> usize {
    text.matches('\n').count()
        + text.match_indices('\r').filter(|(at, _)| !text[at + 1..].starts_with('\n')).count()
}

impl Row<'_> {
    /// The cells of all the columns that have this meaning.
    pub fn all(&self, column: Column) -> impl Iterator<Item = &str> {
        self.table.header.places(column).iter().filter_map(|&place| self.cells.get(place)).map(str::trim).map(
            |cell| {
                // Exports guard what a spreadsheet would take for a formula.
                cell.strip_prefix('\'').filter(|rest| rest.starts_with(['=', '+', '-', '@'])).unwrap_or(cell)
            },
        )
    }

    pub fn get(&self, column: Column) -> &str {
        self.all(column).next().unwrap_or_default()
    }

    pub fn is_any(&self, column: Column, words: &[&str]) -> bool {
        let cell = self.whole(column);
        words.iter().any(|word| cell.eq_ignore_ascii_case(word))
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
            .any(|cell| cell.contains(['\r', '\n']) && cell.contains(char::from(self.table.delimiter)))
    }

    /// What is wrong, if its cells have slid out of their columns.
    pub fn fault(&self) -> Option<String> {
        let mark = char::from(self.table.delimiter).escape_default();
        self.cells.iter().take(MOST_COLUMNS).skip(self.table.header.headings.len()).any(|cell| !cell.trim().is_empty()).then(|| {
            format!("line {} has more cells than the header; put quotation marks around a value with \"{mark}\" in it", self.line)
        })
    }
}
