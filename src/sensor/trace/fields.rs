//! Splits a line of a trace into fields.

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
