//! A desktop entry's `Exec` line, as the arguments that start its app with no file.

use anyhow::{Result, ensure};

/// The fields are put in after the line is split, so a name is never more than text.
pub fn arguments(line: &str, name: &str, icon: &str, path: &str) -> Result<Vec<String>> {
    let mut arguments = Vec::new();
    for word in split(line)? {
        match word.as_str() {
            "%i" if !icon.is_empty() => arguments.extend(["--icon".into(), icon.into()]),
            "" => arguments.push(word),
            _ => arguments.extend(Some(expand(&word, name, path)).filter(|it| !it.is_empty())),
        }
    }
    ensure!(arguments.first().is_some_and(|program| !program.is_empty()), "its command is empty");
    Ok(arguments)
}

/// The specification has only double quotes, but entries with single ones are common.
fn split(line: &str) -> Result<Vec<String>> {
    let (mut words, mut word, mut quote) = (Vec::new(), None::<String>, None);
    let mut letters = line.chars().peekable();
    while let Some(letter) = letters.next() {
        match (quote, letter) {
            (None, ' ' | '\t' | '\n') => words.extend(word.take()),
            (None, '"' | '\'') => {
                quote = Some(letter);
                word.get_or_insert_default();
            }
            (Some(open), _) if letter == open => quote = None,
            (None | Some('"'), '\\') => {
                let escaped = letters.next_if(|next| quote.is_none() || "\"`$\\".contains(*next));
                word.get_or_insert_default().push(escaped.unwrap_or('\\'));
            }
            _ => word.get_or_insert_default().push(letter),
        }
    }
    ensure!(quote.is_none(), "a quote in its command is not closed");
    words.extend(word);
    Ok(words)
}

fn expand(word: &str, name: &str, path: &str) -> String {
    let (mut expanded, mut letters) = (String::new(), word.chars());
    while let Some(letter) = letters.next() {
        if letter != '%' {
            expanded.push(letter);
            continue;
        }
        match letters.next() {
            Some('%') | None => expanded.push('%'),
            // Within a longer word they could land in the script of an `sh -c`.
            Some('c') if word == "%c" || is_option(word) => expanded.push_str(name),
            Some('k') if word == "%k" || is_option(word) => expanded.push_str(path),
            Some(_) => {}
        }
    }
    expanded
}

fn is_option(word: &str) -> bool {
    word.starts_with('-') && !word.contains(char::is_whitespace)
}

#[cfg(test)]
mod tests {
    #[test]
    fn arguments_stay_text() {
        let of = |line| super::arguments(line, "A; $(b) %f", "pic", "/a.desktop");
        let cases: [(&str, &[&str]); 6] = [
            ("edit  %U --new %f", &["edit", "--new"]),
            (
                r#""/my app/x" "a \"b\" \$c \d" '' 'e f'"#,
                &["/my app/x", r#"a "b" $c \d"#, "", "e f"],
            ),
            ("x $HOME ; `y` * >z 100%%", &["x", "$HOME", ";", "`y`", "*", ">z", "100%"]),
            ("x %c %i %k", &["x", "A; $(b) %f", "--icon", "pic", "/a.desktop"]),
            ("x --title=%c", &["x", "--title=A; $(b) %f"]),
            ("sh -c 'echo %c'", &["sh", "-c", "echo "]),
        ];
        for (line, expected) in cases {
            assert_eq!(of(line).unwrap(), expected);
        }
        assert!(of("x \"open").is_err() && of("%U").is_err() && of("'' x").is_err());
    }
}
