//! Checks requests before Smithay sees them. It trusts many numbers that a client chooses.

mod buffers;
mod seat;
mod selections;
mod shell;
mod surfaces;

pub use buffers::{charge_for_buffer, spare_descriptor};
pub use selections::{MAX_TYPE_BYTES, MAX_TYPES};
pub use surfaces::{commit_applied, merge_damage};

use crate::config::values::MAX_POSITION;

pub enum Refusal {
    /// The request means nothing, or has been dealt with.
    Ignore,
    /// A protocol error on the resource, which ends its client.
    Error(u32, String),
}

type Verdict = Result<(), Refusal>;

fn require(holds: bool, code: impl Into<u32>, message: &str) -> Verdict {
    if holds { Ok(()) } else { Err(Refusal::Error(code.into(), message.into())) }
}

/// For limits of ours, which no protocol has an error code for.
fn limit(holds: bool, what: &str, most: usize) -> Verdict {
    if holds {
        return Ok(());
    }
    Err(Refusal::Error(u32::MAX, format!("too many {what}: the limit is {most}")))
}

fn clamp(numbers: &mut [&mut i32]) {
    numbers.iter_mut().for_each(|n| **n = (**n).clamp(-MAX_POSITION, MAX_POSITION));
}

/// Cuts a rectangle down to the range in use, keeping what it covers there.
fn crop(x: &mut i32, y: &mut i32, width: &mut i32, height: &mut i32) -> Verdict {
    for (start, length) in [(x, &mut *width), (y, &mut *height)] {
        let mut end = start.saturating_add(*length);
        clamp(&mut [&mut *start, &mut end]);
        *length = end - *start;
    }
    if *width > 0 && *height > 0 { Ok(()) } else { Err(Refusal::Ignore) }
}

/// Passes an interface's requests to Smithay once `$check` has let them through.
macro_rules! guard {
    ($($interface:ty: $data:ty => $smithay:ty, $check:path;)+) => {$(
        $crate::protocols::dispatch::dispatch!(
            $interface,
            $data,
            |state, client, resource, mut request, data, display, init| {
                use $crate::protocols::guards::Refusal;
                match $check(state, resource, &mut request) {
                    Ok(()) => <$smithay as Dispatch<$interface, $data, State>>::request(
                        state, client, resource, request, data, display, init,
                    ),
                    Err(Refusal::Ignore) => {}
                    Err(Refusal::Error(code, message)) => resource.post_error(code, message),
                }
            },
            <$smithay as Dispatch<$interface, $data, State>>::destroyed
        );
    )+};
}

use guard;
