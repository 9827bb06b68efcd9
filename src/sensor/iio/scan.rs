//! The layout of a buffer's records, from the kernel's `scan_elements`.

use std::str::FromStr;

/// A channel's type, such as `le:s12/16>>4`.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct ScanType {
    big_endian: bool,
    signed: bool,
    bits: u32,
    bytes: usize,
    repeat: usize,
    shift: u32,
}

impl ScanType {
    fn parse(text: &str) -> Option<Self> {
        let (order, rest) = text.trim().split_once(':')?;
        let (sign, rest) = rest.split_at_checked(1)?;
        let (bits, rest) = rest.split_once('/')?;
        let (rest, shift) = rest.split_once(">>").unwrap_or((rest, "0"));
        let (storage, repeat) = rest.split_once('X').unwrap_or((rest, "1"));
        let [bits, storage, repeat, shift] =
            [bits, storage, repeat, shift].map(|n| n.parse::<u8>().ok().map(u32::from));
        let (bits, storage, repeat, shift) = (bits?, storage?, repeat?, shift?);
        let known = matches!(order, "le" | "be") && matches!(sign, "s" | "u");
        let fits = matches!(storage, 8 | 16 | 32 | 64) && bits > 0 && bits + shift <= storage;
        (known && fits && repeat > 0).then_some(Self {
            big_endian: order == "be",
            signed: sign == "s",
            bits,
            bytes: storage as usize / 8,
            repeat: repeat as usize,
            shift,
        })
    }

    /// The bits above and below the value may hold junk.
    fn decode(self, slot: &[u8]) -> f64 {
        let push = |word: u64, byte: &u8| word << 8 | u64::from(*byte);
        let bytes = slot.iter().take(self.bytes);
        let word = if self.big_endian { bytes.fold(0, push) } else { bytes.rfold(0, push) };
        let spare = 64 - self.bits;
        let top = word >> self.shift << spare;
        if self.signed { (top as i64 >> spare) as f64 } else { (top >> spare) as f64 }
    }
}

impl FromStr for ScanType {
    type Err = String;
    fn from_str(text: &str) -> Result<Self, String> {
        Self::parse(text).ok_or_else(|| format!("unknown scan type `{}`", text.escape_debug()))
    }
}

/// An enabled channel.
pub struct Channel {
    pub name: String,
    pub index: u32,
    pub scan_type: ScanType,
}

#[derive(Debug)]
pub struct Layout {
    pub record_bytes: usize,
    axes: [(usize, ScanType); 3],
}

impl Layout {
    /// Channels lie in index order, each aligned to its own size, and the record to the largest.
    /// `names` are the three that are wanted.
    pub fn new(mut channels: Vec<Channel>, names: &[String; 3]) -> Option<Self> {
        channels.sort_by_key(|channel| channel.index);
        let (mut end, mut largest, mut axes) = (0_usize, 1, [None; 3]);
        for Channel { name, scan_type, .. } in channels {
            let size = scan_type.bytes * scan_type.repeat;
            let start = end.next_multiple_of(size);
            if let Some(axis) = names.iter().position(|axis| *axis == name) {
                axes[axis] = Some((start, scan_type));
            }
            end = start + size;
            largest = largest.max(size);
        }
        let [x, y, z] = axes;
        Some(Self { record_bytes: end.next_multiple_of(largest), axes: [x?, y?, z?] })
    }

    /// The raw counts in one whole record.
    pub fn decode(&self, record: &[u8]) -> [f64; 3] {
        self.axes.map(|(start, scan_type)| scan_type.decode(&record[start..]))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::sensor::fuzz::mutations;

    fn layout(channels: &[(&str, u32, &str)]) -> Option<Layout> {
        let channels = channels.iter().map(|&(name, index, text)| {
            Some(Channel { name: format!("in_{name}"), index, scan_type: text.parse().ok()? })
        });
        Layout::new(
            channels.collect::<Option<_>>()?,
            &["x", "y", "z"].map(|it| format!("in_accel_{it}")),
        )
    }

    #[test]
    fn values_are_shifted_masked_and_sign_extended() {
        let cases: [(&str, &[u8], f64); 7] = [
            ("le:s12/16>>4", &[0xef, 0xff], -2.0),
            ("be:s12/16>>4", &[0x7f, 0xf5], 2047.0),
            ("le:s16/32>>0", &[0x69, 0xfc, 0x12, 0x34], -919.0),
            ("le:s32/32>>0", &[0xc0, 0xbd, 0xf0, 0xff], -1_000_000.0),
            ("le:s8/8", &[0x80], -128.0),
            ("be:u10/16>>2\n", &[0xff, 0xff], 1023.0),
            ("le:s64/64>>0", &[0xff; 8], -1.0),
        ];
        for (text, bytes, value) in cases {
            assert_eq!(text.parse::<ScanType>().unwrap().decode(bytes), value, "{text}");
        }
    }

    #[test]
    fn records_follow_index_order_and_alignment() {
        let (short, time) = ("le:s16/16>>0", ("timestamp", 9, "le:s64/64>>0"));
        let axes = |text| [("accel_z", 1, text), ("accel_x", 4, text), ("accel_y", 2, text)];
        assert_eq!(layout(&axes(short)).unwrap().record_bytes, 6);
        assert_eq!(
            layout(&[&axes("le:s32/32>>0")[..], &[time]].concat()).unwrap().record_bytes,
            24
        );
        let mixed = layout(&[&axes(short)[..], &[time, ("temp", 0, "le:u8/8>>0")]].concat());
        let record = [9, 9, 3, 0, 2, 0, 1, 0, 9, 9, 9, 9, 9, 9, 9, 9];
        assert_eq!(mixed.as_ref().unwrap().record_bytes, record.len());
        assert_eq!(mixed.unwrap().decode(&record), [1.0, 2.0, 3.0]);
        assert!(layout(&axes(short)[..2]).is_none());
    }

    #[test]
    fn whatever_parses_decodes_within_its_bits() {
        let mut parsed = 0;
        for bytes in mutations("le:s12/16X2>>4", 20_000).chain(mutations("be:u64/64>>0", 20_000)) {
            let text = &*String::from_utf8_lossy(&bytes);
            let axes = [("accel_x", 0, text), ("accel_y", 1, "le:s8/8"), ("accel_z", 2, text)];
            if let Some(layout) = layout(&axes) {
                let [x, _, z] = layout.decode(&vec![0xa5; layout.record_bytes]);
                assert!(x == z && x.abs() <= f64::from(layout.axes[0].1.bits).exp2(), "{text}");
                parsed += 1;
            }
        }
        assert!(parsed > 100);
    }
}
