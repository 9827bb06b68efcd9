//! Decodes text files as people save them: UTF-8 or UTF-16, with or without a byte-order mark.

use encoding_rs::{UTF_8, UTF_16BE, UTF_16LE};
use encoding_rs_io::DecodeReaderBytesBuilder;
use std::io::{self, BufRead, BufReader, Read};

/// Streams `source` as UTF-8. Bytes of any other encoding become U+FFFD, which is harmless in a
/// comment or a header and lets the caller refuse it in a value.
pub fn reader(mut source: impl Read) -> io::Result<impl BufRead> {
    let mut head = Vec::new();
    source.by_ref().take(4).read_to_end(&mut head)?;
    let encoding = match head[..] {
        [0xff, 0xfe, 0, 0] | [0, 0, 0xfe, 0xff] => {
            return Err(io::Error::other("the file is UTF-32; save it as UTF-8"));
        }
        [1..=255, 0, ..] => UTF_16LE,
        [0, 1..=255, ..] => UTF_16BE,
        _ => UTF_8,
    };
    let decoded = DecodeReaderBytesBuilder::new()
        .encoding(Some(encoding))
        .bom_override(true)
        .strip_bom(true)
        .build(io::Cursor::new(head).chain(source));
    Ok(BufReader::new(decoded))
}
