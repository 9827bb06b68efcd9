//! `compositor` runs it in this process on a settable clock, with clients whose every ack and
//! commit the test chooses. `program` and `sensor` run the real binary, with real apps.

mod compositor;
mod program;
mod sensor;
mod support;
mod ui;
