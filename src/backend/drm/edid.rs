//! A display's make and model, from the base block of its EDID.

const HEADER: [u8; 8] = [0, 0xff, 0xff, 0xff, 0xff, 0xff, 0xff, 0];
const NAME_DESCRIPTOR: [u8; 5] = [0, 0, 0, 0xfc, 0];

#[derive(Debug, PartialEq)]
pub struct Identity {
    /// The maker's three-letter PNP id.
    pub make: String,
    pub model: String,
}

impl Default for Identity {
    fn default() -> Self {
        Self { make: "Unknown".into(), model: "Unknown".into() }
    }
}

impl Identity {
    pub fn parse(edid: &[u8]) -> Option<Self> {
        let block = edid.first_chunk::<128>().filter(|block| block.starts_with(&HEADER))?;
        let letters = u16::from_be_bytes([block[8], block[9]]);
        let letter = |shift: u16| char::from(b'@' + (letters >> shift & 31) as u8);
        let product = u16::from_le_bytes([block[10], block[11]]);
        let mut descriptors = block[54..126].chunks_exact(18);
        let name = descriptors.find_map(|it| it.strip_prefix(&NAME_DESCRIPTOR)).map(text);
        Some(Self {
            make: [10, 5, 0].map(letter).iter().collect(),
            model: name.filter(|it| !it.is_empty()).unwrap_or_else(|| format!("0x{product:04X}")),
        })
    }
}

/// Up to the line's end. Only printable ASCII, since a zero cannot be sent to a client.
fn text(bytes: &[u8]) -> String {
    let printable = bytes.iter().take_while(|byte| (b' '..=b'~').contains(byte));
    printable.map(|byte| char::from(*byte)).collect::<String>().trim().into()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn edid(name: &[u8]) -> Vec<u8> {
        let mut block = vec![0; 128];
        block[..8].copy_from_slice(&HEADER);
        block[8..12].copy_from_slice(&[0x10, 0xac, 0xc4, 0xa0]);
        block[90..95].copy_from_slice(&NAME_DESCRIPTOR);
        block[95..95 + name.len()].copy_from_slice(name);
        block
    }

    #[test]
    fn gives_the_maker_and_the_name() {
        let expected = Identity { make: "DEL".into(), model: "DELL U2415".into() };
        assert_eq!(Identity::parse(&edid(b"DELL U2415\n  ")), Some(expected));
    }

    #[test]
    fn a_garbled_name_gives_the_product_code() {
        assert_eq!(Identity::parse(&edid(b"\0\xff")).unwrap().model, "0xA0C4");
    }

    #[test]
    fn refuses_what_is_no_edid() {
        assert_eq!(Identity::parse(&edid(b"")[..127]), None);
        assert_eq!(Identity::parse(&[0xff; 128]), None);
    }
}
