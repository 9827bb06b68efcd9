//! The config file: its documentation, its errors, its encodings, and reloading.

use crate::support::session::*;
use std::collections::BTreeSet;
use std::path::Path;
use upright::harness::normalize_config;

fn repository(path: &str) -> std::path::PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(path)
}

#[test]
fn the_documented_config_is_the_built_in_one_and_names_every_key() {
    let documented = std::fs::read_to_string(repository("compositor.toml")).unwrap();
    let built_in = normalize_config("").unwrap();
    assert_eq!(normalize_config(&documented).unwrap(), built_in);
    let [mut documented_table, mut built_in_table] =
        [&documented, &built_in].map(|text| text.parse::<toml::Table>().unwrap());
    for lists in ["output", "window-rule"] {
        built_in_table.remove(lists);
        documented_table.remove(lists);
        // These have no defaults; an unknown key makes the parser list them.
        let error = normalize_config(&format!("[[{lists}]]\nzzz = 1")).unwrap_err().to_string();
        for key in error
            .lines()
            .next()
            .unwrap()
            .split_once("Expected ")
            .unwrap()
            .1
            .split(", ")
            .filter(|key| *key != "float")
        {
            assert!(documented.contains(&format!("# {key} = ")), "{lists}.{key} is not documented");
        }
    }
    let keys = |table: &toml::Table| -> BTreeSet<String> {
        table
            .iter()
            .flat_map(|(name, inner)| {
                inner.as_table().unwrap().keys().map(move |key| format!("{name}.{key}"))
            })
            .collect()
    };
    assert_eq!(keys(&documented_table), keys(&built_in_table));
}

#[test]
fn a_released_config_opens_whole() {
    let text = include_str!("config-02b5ab6.toml");
    let stored: toml::Table = text.parse().unwrap();
    let opened: toml::Table = normalize_config(text).unwrap().parse().unwrap();
    for (name, section) in &stored {
        // An array of tables holds one.
        let [stored, opened] = [section, &opened[name]].map(|it| it.get(0).unwrap_or(it));
        for (key, value) in stored.as_table().unwrap() {
            assert_eq!(opened.get(key), Some(value), "{name}.{key}");
        }
    }
}

#[test]
fn every_config_example_in_the_docs_is_valid() {
    let pages = std::fs::read_dir(repository("docs")).unwrap().map(|entry| entry.unwrap().path());
    let mut examples = 0;
    for page in pages
        .chain([repository("README.md")])
        .filter(|path| path.extension().is_some_and(|it| it == "md"))
    {
        for block in std::fs::read_to_string(&page).unwrap().split("```toml\n").skip(1) {
            let example = block.split("```").next().unwrap();
            if !example.contains("version = ") {
                normalize_config(example)
                    .unwrap_or_else(|error| panic!("{}: {error}", page.display()));
                examples += 1;
            }
        }
    }
    assert!(examples >= 5);
}

#[test]
fn an_error_names_the_file_the_line_and_what_was_expected() {
    let session = Session::prepare("");
    for (line, expected) in [
        ("patiense-ms = 5", "unknown key `patiense-ms`; did you mean `patience-ms`?"),
        ("animation = 'spin'", "expected one of rotate, crossfade, jump-cut, seamless"),
        ("deadline-ms = -1", "expected a number from 0 to 60000"),
        ("deadline-ms = '2 s'", "expected a number from 0 to 60000"),
        ("animation-scale = nan", "expected a number from 0 to 100"),
        ("allowed = [45]", "expected one of normal, 90, 180, 270"),
        ("animation = “rotate”", "curly quotes"),
        ("[rotaton]", "did you mean `rotation`?"),
    ] {
        std::fs::write(session.path("bad.toml"), format!("[rotation]\n\n{line}\n")).unwrap();
        let output = session.upright("check-config --config bad.toml");
        let said = String::from_utf8_lossy(&output.stderr);
        assert!(
            !output.status.success()
                && said.starts_with("upright: bad.toml:3:")
                && said.contains(expected),
            "{said}"
        );
    }
}

#[test]
fn a_config_is_read_however_it_was_saved() {
    let text = "# Größe\n[[output]]\nname = '*'\ntransform = 'NORMAL'\nscale = 2\nenabled = True\n";
    let utf16 = |mark: &str, bytes: fn(u16) -> [u8; 2]| {
        format!("{mark}{text}").encode_utf16().flat_map(bytes).collect()
    };
    let latin1 = |text: &str| text.chars().map(|letter| letter as u8).collect::<Vec<u8>>();
    let mut session = Session::prepare("");
    for bytes in [
        format!("\u{feff}{}", text.replace('\n', "\r\n")).into_bytes(),
        text.replace('\n', "\r").into_bytes(),
        utf16("\u{feff}", u16::to_le_bytes),
        utf16("\u{feff}", u16::to_be_bytes),
        utf16("", u16::to_le_bytes),
        latin1(text),
    ] {
        std::fs::write(session.path("config.toml"), bytes).unwrap();
        session.restart();
        assert_eq!(session.status()["outputs"][0]["scale"], 2.0);
    }
    std::fs::write(session.path("config.toml"), latin1("[[window-rule]]\ntitle = 'Größe'"))
        .unwrap();
    let said = session.upright("check-config --config config.toml").stderr;
    assert!(String::from_utf8_lossy(&said).contains("config.toml:2:9: this is not UTF-8"));
}

#[test]
fn saving_reloads_it_and_a_bad_save_keeps_the_old() {
    let session = Session::start("");
    let scale = || session.status()["outputs"][0]["scale"].clone();
    session.sh("printf '[[output]]\\nname = \"*\"\\nscale = 2\\n' > config.toml");
    wait_for("a save in place", || scale() == 2.0);
    session.sh("sed s/2/1.5/ config.toml > new && mv new config.toml");
    wait_for("a save by renaming", || scale() == 1.5);
    session.sh("echo 'scale = 4' >> config.toml");
    wait_for("the complaint", || session.read("log").contains("config.toml:4:"));
    assert_eq!(scale(), 1.5);
}

#[test]
fn a_new_file_is_not_read_while_it_is_open() {
    let config = "session.xwayland = false\n[[output]]\nname = '*'\nscale = 2\n";
    let session = Session::start(config);
    std::fs::rename(session.path("config.toml"), session.path("backup")).unwrap();
    let mut file = std::fs::File::create(session.path("config.toml")).unwrap();
    session.sh("sleep 0.5");
    std::io::Write::write_all(&mut file, config.as_bytes()).unwrap();
    assert!(!session.read("log").contains("config reloaded"));
    drop(file);
    wait_for("the reload", || session.read("log").contains("config reloaded"));
    assert_eq!(session.status()["outputs"][0]["scale"], 2.0);
}
