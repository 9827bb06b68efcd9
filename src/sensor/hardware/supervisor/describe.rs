//! Says which source is in use, or why there is none and what to do.

use super::{Health, Supervisor, proxy};
use crate::sensor::SourceKind;

const SLOW: &str = "is polled too slowly; upright's udev rule lets it raise the rate";

impl Supervisor {
    /// `None` while the proxy has yet to answer.
    pub(super) fn describe(&self) -> Option<(SourceKind, String)> {
        let iio = self.survey.chosen().and_then(|device| {
            let how = match self.sampler.as_ref().map(|sampler| &sampler.state) {
                None => "asleep",
                Some(None) => "starting",
                Some(Some(Health::Polled)) => "polled",
                Some(Some(Health::Buffered)) => "buffered",
                Some(Some(Health::Slow)) => {
                    let slow = format!("{} {SLOW}", device.title());
                    return if self.prefers_proxy() { Err(slow) } else { Ok(slow) };
                }
                Some(Some(Health::Failing(fault))) => {
                    return Err(format!("{} {fault}", device.title()));
                }
            };
            let gyroscope = self.survey.gyroscope.as_ref();
            let gyroscope = gyroscope.map(|it| format!(", with the gyroscope {}", it.title()));
            Ok(format!("{}, {how}{}", device.title(), gyroscope.unwrap_or_default()))
        });
        let problem = match iio {
            Ok(description) => return Some((SourceKind::Iio, description)),
            Err(problem) => problem,
        };
        let proxy = self.proxy.as_ref().filter(|_| self.kind != SourceKind::Iio);
        let Some(proxy) = proxy else { return Some((SourceKind::None, problem)) };
        let state = proxy.state.as_ref()?;
        let works = matches!(state, proxy::State::Ready | proxy::State::Claimed);
        let kind = if works { SourceKind::Proxy } else { SourceKind::None };
        Some(match self.kind {
            SourceKind::Proxy => (kind, state.to_string()),
            _ if works && self.survey.chosen().is_err() => (kind, state.to_string()),
            _ if works => (kind, format!("{state}, since {problem}")),
            _ => (kind, format!("{problem}; {state}")),
        })
    }
}
