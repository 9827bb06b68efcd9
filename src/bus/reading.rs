//! Keeps what is shown of a system service up to date.

use super::proxies::Service;
use super::{Cue, SYSTEM, spawn};
use futures_lite::{FutureExt, StreamExt};
use zbus::Connection;

#[derive(Clone, Copy)]
pub enum Reread {
    /// Of the object's properties.
    OnChange,
    OnCueOnly,
}

/// Tells what `read` finds, when the service comes and at the cue that is returned. Tells `None`
/// while it is away or fails.
pub fn keep_reading<P: Service + 'static, T>(
    when: Reread,
    read: impl AsyncFn(&P) -> zbus::Result<T> + Send + 'static,
    tell: impl Fn(Option<T>) + Send + 'static,
) -> Cue {
    let cue = Cue::default();
    let stale = cue.clone();
    spawn(async move || {
        let serve = async |bus: &Connection| {
            let service = P::on(bus).await?;
            let reread = async {
                stale.clear();
                loop {
                    tell(read(&service).await.ok());
                    stale.take().await;
                }
            };
            match when {
                Reread::OnChange => {
                    let changes = service.property_changes().await?;
                    changes.for_each(|_| stale.give()).or(reread).await;
                }
                Reread::OnCueOnly => reread.await,
            }
            Ok(())
        };
        let lost = |loss| {
            tracing::debug!("nothing is shown of {}: {loss}", P::bus_name());
            tell(None);
        };
        SYSTEM.follow(P::bus_name(), serve, lost).await;
    });
    cue
}
