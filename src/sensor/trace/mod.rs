//! Reads traces: `seconds,x,y,z` rows, as programs, phone apps, editors and spreadsheets save them.

mod columns;
mod fields;
mod sign;
#[cfg(test)]
mod tests;

use super::Sample;
use super::held::Held;
use super::judge::Judge;
use crate::rotation::Rotation;
use crate::util::encoding;
use anyhow::{Context, Result, anyhow, bail, ensure};
use columns::Columns;
use fields::{number, split};
use sign::SignGuess;
use std::io::{BufRead, Read};
use std::time::Duration;

const MAX_LINE_BYTES: usize = 4096;
/// Titles and headers above the first row. More than this is some other kind of file.
const MAX_HEADINGS: usize = 20;
const MAX_SPAN: Duration = Duration::from_secs(1_000_000_000);

#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Row {
    /// As the file gives it.
    pub seconds: f64,
    /// Since the first row.
    pub elapsed: Duration,
    pub sample: Sample,
}

pub struct Trace<'a> {
    name: String,
    text: Box<dyn BufRead + 'a>,
    line: usize,
    after_return: bool,
    headings: usize,
    columns: Columns,
    is_negated: bool,
    sign: SignGuess,
    /// The first and the latest row's seconds.
    span: Option<(f64, f64)>,
}

impl<'a> Trace<'a> {
    /// `name` is what errors call the file.
    pub fn new(source: impl Read + 'a, name: &str) -> Result<Self> {
        let text =
            Box::new(encoding::reader(source).with_context(|| format!("cannot read {name}"))?);
        let (name, columns) = (name.to_owned(), Columns::default());
        Ok(Self {
            name,
            text,
            line: 0,
            after_return: false,
            headings: 0,
            columns,
            is_negated: false,
            sign: SignGuess::default(),
            span: None,
        })
    }

    /// For readings that point at the sky, as Android's do. Its gyroscope counts as ours does.
    pub fn with_android_sign(self, is_negated: bool) -> Self {
        Self { is_negated, ..self }
    }

    /// Whether the rows so far seem to need [`Self::with_android_sign`].
    pub fn seems_to_have_android_sign(&self) -> bool {
        !self.is_negated && self.sign.looks_inverted()
    }

    /// An error reads `NAME:LINE: what is wrong`. A trace with no rows at all is one.
    pub fn next_row(&mut self) -> Result<Option<Row>> {
        let row = self.find_row();
        let row = row.map_err(|error| anyhow!("{}:{}: {error}", self.name, self.line))?;
        ensure!(self.span.is_some(), "{}: no rows, expected `seconds,x,y,z`", self.name);
        Ok(row)
    }

    /// Reports each change that the judge would make live, starting from `normal`. The last
    /// reading holds after the end, as it does on the fake sensor.
    pub fn judge(
        &mut self,
        sensitivity: f64,
        mut report: impl FnMut(f64, Rotation) -> Result<()>,
    ) -> Result<()> {
        let Some(first) = self.next_row()? else { return Ok(()) };
        let judge = Judge::new(Some(Rotation::Normal), sensitivity);
        let mut held = Held::new(judge, first.sample, Duration::ZERO);
        loop {
            let row = self.next_row()?;
            let end = row.map_or(Duration::MAX, |row| row.elapsed);
            while let Some((at, decision)) = held.next_before(end) {
                report(first.seconds + at.as_secs_f64(), decision.rotation)?;
            }
            let Some(row) = row else { return Ok(()) };
            held.set(row.sample, row.elapsed);
        }
    }

    fn find_row(&mut self) -> Result<Option<Row>> {
        while let Some(line) = self.read_line()? {
            let fields = split(&line);
            if fields.is_empty() {
                continue;
            }
            if self.span.is_none() && self.headings < MAX_HEADINGS && is_heading(&fields) {
                self.headings += 1;
                self.columns = Columns::named(&fields)?.unwrap_or(self.columns);
                continue;
            }
            let (seconds, mut sample) = self.columns.read(&fields)?;
            self.sign.observe(sample.reading, self.columns.are_foreign);
            if self.is_negated {
                sample.reading = sample.reading.axes().map(|axis| -axis).into();
            }
            let elapsed = self.advance(seconds)?;
            return Ok(Some(Row { seconds, elapsed, sample }));
        }
        Ok(None)
    }

    fn advance(&mut self, seconds: f64) -> Result<Duration> {
        let (first, latest) = self.span.unwrap_or((seconds, seconds));
        ensure!(seconds >= latest, "time runs backwards, from {latest} to {seconds}");
        self.span = Some((first, seconds));
        let elapsed = Duration::try_from_secs_f64(seconds - first).ok();
        elapsed.filter(|elapsed| *elapsed <= MAX_SPAN).with_context(|| {
            format!("{seconds:e} is over 30 years after the first row; time is in seconds")
        })
    }

    /// A line ends with LF, CRLF or CR.
    fn read_line(&mut self) -> Result<Option<String>> {
        self.line += 1;
        let mut line = Vec::new();
        for byte in self.text.by_ref().bytes() {
            let byte = byte?;
            match (byte, std::mem::replace(&mut self.after_return, byte == b'\r')) {
                (b'\n', true) => {}
                (b'\n' | b'\r', _) => return Ok(Some(String::from_utf8_lossy(&line).into())),
                _ if line.len() == MAX_LINE_BYTES => {
                    bail!("a line may be {MAX_LINE_BYTES} bytes at most")
                }
                _ => line.push(byte),
            }
        }
        Ok((!line.is_empty()).then(|| String::from_utf8_lossy(&line).into()))
    }
}

/// A first row with a typing error in it must not pass for a title.
fn is_heading(fields: &[String]) -> bool {
    let is_number = |field: &String| number(field).is_some();
    !fields.first().is_some_and(is_number) && fields.iter().filter(|f| is_number(f)).count() < 3
}
