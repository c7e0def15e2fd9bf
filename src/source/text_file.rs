//! Reads text as editors and shells really save it.

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE};

use crate::error::{Error, Result};

const MAX_MEGABYTES: u64 = 32;

/// The text of a UTF-8 or UTF-16 file, or of standard input for `-`. `name` is for messages.
pub(crate) fn read_text(path: &Path, name: &Path) -> Result<String> {
    decode(&read(path, name)?, true).map_err(|cause| Error::input(name, cause))
}

/// The same for a file in which only figures matter, so that any code page will do.
pub(super) fn read_figures(path: &Path) -> Result<String> {
    decode(&read(path, path)?, false).map_err(|cause| Error::input(path, cause))
}

fn read(path: &Path, name: &Path) -> Result<Vec<u8>> {
    let limit = MAX_MEGABYTES << 20;
    let mut bytes = Vec::new();
    let read = match path == Path::new("-") {
        true => io::stdin().take(limit + 1).read_to_end(&mut bytes),
        false => File::open(path).and_then(|file| file.take(limit + 1).read_to_end(&mut bytes)),
    };
    if read.map_err(|error| Error::unreadable(name, &error))? as u64 > limit {
        return Err(Error::input(
            name,
            format!("is larger than the limit of {MAX_MEGABYTES} MB for a text file"),
        ));
    }
    Ok(bytes)
}

fn decode(bytes: &[u8], letters_matter: bool) -> Result<String, String> {
    let (encoding, mark) = Encoding::for_bom(bytes).unwrap_or(match bytes {
        [1..=127, 0, ..] => (UTF_16LE, 0),
        [0, 1..=127, ..] => (UTF_16BE, 0),
        _ => (UTF_8, 0),
    });
    let (text, is_malformed) = encoding.decode_without_bom_handling(&bytes[mark..]);
    if text.contains('\0') {
        Err("is not a text file".into())
    } else if is_malformed && letters_matter {
        let line =
            text.split(char::REPLACEMENT_CHARACTER).next().unwrap_or_default().matches('\n').count() + 1;
        Err(format!("is not {} text at line {line}; save it as UTF-8", encoding.name()))
    } else if text.trim().is_empty() {
        Err("is empty".into())
    } else {
        Ok(text.into_owned())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn unicode_reads_the_same_however_it_is_saved() {
        let text = "{ \"brand\": \"Café 你好 🎉\" }";
        for marked in [text.to_owned(), format!("\u{FEFF}{text}")] {
            let little: Vec<u8> = marked.encode_utf16().flat_map(u16::to_le_bytes).collect();
            let big: Vec<u8> = marked.encode_utf16().flat_map(u16::to_be_bytes).collect();
            for bytes in [marked.as_bytes(), &little, &big] {
                assert_eq!(decode(bytes, true).unwrap(), text);
            }
        }
    }

    #[test]
    fn a_legacy_code_page_is_not_guessed() {
        assert_eq!(
            decode(b"{\n\"Caf\xE9\"}", true).unwrap_err(),
            "is not UTF-8 text at line 2; save it as UTF-8"
        );
    }
}
