//! Splits a line of a trace into fields, and finds the four numbers among them.

use anyhow::{Result, bail, ensure};

const NAMES: [&str; 4] = ["seconds", "x", "y", "z"];

/// The fields, without quotes, padding, a `#` comment or empty fields at the end.
pub fn split(line: &str) -> Vec<String> {
    let is_padding = |c: char| c.is_whitespace() || "\"'`\u{feff}\u{200b}\x1a".contains(c);
    let line = line.split('#').next().unwrap_or_default();
    let is_bare_number = |word: &str| word.trim_matches(',') == word && number(word).is_some();
    // A comma comes last, because beside any other separator it is a decimal comma.
    let separator = [';', '|', '\t'].into_iter().find(|c| line.trim().contains(*c));
    let separator = separator.filter(|c| *c != '\t' || !line.contains(",\t"));
    let mut quoted = false;
    let pieces: Vec<_> = match separator {
        Some(separator) => line.split(separator).collect(),
        None if !line.contains(',') || line.split_whitespace().all(is_bare_number) => {
            line.split_whitespace().collect()
        }
        None => line
            .split(|c| {
                quoted ^= c == '"';
                c == ',' && !quoted
            })
            .collect(),
    };
    let mut fields: Vec<_> = pieces.iter().map(|f| f.trim_matches(is_padding).to_owned()).collect();
    while fields.pop_if(|field| field.is_empty()).is_some() {}
    fields
}

/// A finite number, with a decimal point or comma.
pub fn number(field: &str) -> Option<f64> {
    let plain = field.parse().or_else(|_| field.replace(',', ".").replace('−', "-").parse());
    plain.ok().filter(|number: &f64| number.is_finite())
}

/// Where seconds, x, y and z are in a row.
#[derive(Debug, Clone, Copy)]
pub struct Columns {
    places: [usize; 4],
    count: usize,
}

impl Default for Columns {
    fn default() -> Self {
        Self { places: [0, 1, 2, 3], count: 4 }
    }
}

impl Columns {
    /// The columns of a header that names each of the four once, as in `Time (s)` or `accel_x`.
    pub fn named(header: &[String]) -> Option<Self> {
        let place = |names: &[&str]| {
            let mut matching = header.iter().enumerate().filter(|(_, field)| {
                let field = field.to_lowercase();
                field.split(|c: char| !c.is_alphanumeric()).any(|word| names.contains(&word))
            });
            let (index, _) = matching.next()?;
            matching.next().is_none().then_some(index)
        };
        let time = place(&["seconds", "time", "timestamp", "t"])?;
        let places = [time, place(&["x", "ax"])?, place(&["y", "ay"])?, place(&["z", "az"])?];
        let distinct = (1..4).all(|index| !places[..index].contains(&places[index]));
        distinct.then_some(Self { places, count: header.len() })
    }

    pub fn read(&self, fields: &[String]) -> Result<[f64; 4]> {
        // A table in a spreadsheet need not start in the first column.
        let spare = fields.len().saturating_sub(self.count);
        let fields = &fields[fields[..spare].iter().take_while(|f| f.is_empty()).count()..];
        let found = fields.len();
        ensure!(
            found <= self.count,
            "{found} fields, expected {}; decimal commas need semicolons between the fields, \
             and further columns need a header that names seconds, x, y and z",
            self.count
        );
        let mut values = [0.0; 4];
        for ((value, place), name) in values.iter_mut().zip(self.places).zip(NAMES) {
            let field = fields.get(place).map_or("", String::as_str);
            let shown: String = field.chars().take(40).flat_map(char::escape_debug).collect();
            *value = match number(field) {
                Some(number) => number,
                None if field.is_empty() => bail!("{name} is missing, expected `seconds,x,y,z`"),
                None if field.contains('\u{fffd}') => {
                    bail!("{name} is `{shown}`, which is not UTF-8; save the file as UTF-8")
                }
                None => bail!("{name} is `{shown}`, expected a number in a `seconds,x,y,z` row"),
            };
        }
        Ok(values)
    }
}
