//! `upright msg`.

use crate::config::action::{ACTIONS, Action};
use crate::ipc::Request;
use crate::ipc::client::Connection;
use anyhow::{Result, anyhow, ensure};
use clap::Args;
use serde_json::Value;
use std::io::Write;

const QUERIES: &[(&str, &str, &str)] = &[
    ("status", "", "The transform and why it won, the phase, the lock and the sensor"),
    ("events", "", "A JSON line for the present status, and one for each change"),
    ("history", "", "A JSON line for each of the last turns, with its cause and timings"),
    ("windows", "", "A JSON line for each window"),
];

#[derive(Args)]
#[command(after_help = commands())]
pub struct Message {
    /// Print the status as JSON
    #[arg(long)]
    json: bool,
    /// One of those below
    #[arg(hide_possible_values = true, ignore_case = true, value_parser = names())]
    command: String,
    /// What the command needs; after `--` if it has options of its own
    argument: Vec<String>,
}

fn names() -> clap::builder::PossibleValuesParser {
    QUERIES.iter().chain(ACTIONS).map(|(name, ..)| *name).collect::<Vec<_>>().into()
}

fn commands() -> String {
    let rows = QUERIES
        .iter()
        .chain(ACTIONS)
        .map(|(name, takes, does)| format!("\n  {:28} {does}", format!("{name} {takes}")));
    rows.fold("Commands:".to_owned(), |text, row| text + &row)
}

pub fn run(message: Message) -> Result<()> {
    let command = message.command.to_lowercase();
    let argument = match &message.argument[..] {
        // One word is a line for the shell; several are a program and its arguments.
        words @ [_, _, ..] if command == "run" => words
            .iter()
            .map(|word| format!("'{}'", word.replace('\'', r"'\''")))
            .collect::<Vec<_>>()
            .join(" "),
        words => words.join(" "),
    };
    if QUERIES.iter().any(|(name, ..)| *name == command) {
        ensure!(argument.is_empty(), "`{command}` takes no argument");
    } else {
        format!("{command} {argument}").parse::<Action>().map_err(|error| anyhow!(error))?;
    }
    let mut connection = Connection::open()?;
    let answer =
        connection.ask(&Request { command: command.clone(), argument, ..Request::default() })?;
    let mut out = std::io::stdout().lock();
    match answer {
        Value::Array(rows) => rows.iter().try_for_each(|row| writeln!(out, "{row}"))?,
        Value::Object(_) if message.json => writeln!(out, "{answer}")?,
        Value::Object(_) => describe(&answer, &mut out)?,
        _ => {}
    }
    while command == "events"
        && let Some(line) = connection.next_event()?
    {
        out.write_all(line.as_bytes())?;
    }
    Ok(())
}

fn describe(status: &Value, out: &mut impl Write) -> std::io::Result<()> {
    let word = |value: &Value| match value {
        Value::String(text) => text.clone(),
        Value::Null => "none".into(),
        Value::Bool(true) => "yes".into(),
        Value::Bool(false) => "no".into(),
        other => other.to_string(),
    };
    for key in ["transform", "phase", "locked", "held", "suggestion", "pose"] {
        writeln!(out, "{key}: {}", word(&status[key]))?;
    }
    writeln!(out, "rule: {} ({})", word(&status["rule"]), word(&status["reason"]))?;
    writeln!(out, "sensor: {} ({})", word(&status["sensor"]), word(&status["sensor_detail"]))?;
    for output in status["outputs"].as_array().into_iter().flatten() {
        let [name, width, height, scale, transform] =
            ["name", "width", "height", "scale", "transform"].map(|key| word(&output[key]));
        let off = if output["enabled"] == true && output["powered"] == true { "" } else { ", off" };
        writeln!(
            out,
            "output: {name}, {width}x{height}, scale {scale}, transform {transform}{off}"
        )?;
    }
    Ok(())
}
