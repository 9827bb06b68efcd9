//! Seeded mutation of a valid input, for the parsers' tests.

const PIECES: &[&str] = &[
    ",",
    ";",
    "\t",
    " ",
    "\n",
    "\r",
    "\"",
    "#",
    "-",
    ".",
    "0",
    "9",
    "64",
    "255",
    "e",
    "e308",
    "nan",
    "inf",
    "/",
    ">>",
    "X",
    ":",
    "u",
    "\0",
    "é",
    "−",
    "\u{feff}",
    "99999999999999999999",
];

pub fn mutations(valid: &str, count: usize) -> impl Iterator<Item = Vec<u8>> {
    let mut random = fastrand::Rng::with_seed(1);
    (0..count).map(move |_| {
        let mut bytes = valid.as_bytes().to_vec();
        for _ in 0..random.usize(1..4) {
            let start = random.usize(..=bytes.len());
            let end = (start + random.usize(..3)).min(bytes.len());
            let piece = match random.u8(..6) {
                0 => Vec::new(),
                1 => vec![random.u8(..)],
                _ => PIECES[random.usize(..PIECES.len())].into(),
            };
            bytes.splice(start..end, piece);
        }
        bytes
    })
}
