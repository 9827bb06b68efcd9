//! Splits a line of a trace into fields.

/// What a spreadsheet puts in place of a number. They are no comments.
const SPREADSHEET_ERRORS: [&str; 9] =
    ["#N/A", "#NV", "#NAME?", "#NULL!", "#NUM!", "#REF!", "#VALUE!", "#WERT!", "#DIV/0!"];

/// The fields, without quotes, padding, a `#` comment or empty fields at the end.
pub fn split(line: &str) -> Vec<String> {
    let is_padding = |c: char| c.is_whitespace() || "\"'`\u{feff}\u{200b}\x1a".contains(c);
    let is_comment = |at: &usize| !SPREADSHEET_ERRORS.iter().any(|it| line[*at..].starts_with(it));
    let comment = line.match_indices('#').map(|(at, _)| at).find(is_comment);
    let line = &line[..comment.unwrap_or(line.len())];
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
