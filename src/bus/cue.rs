//! Tells a task that there is work, without a queue that could fill or go stale.

use async_channel::{Receiver, Sender};
use std::sync::{Arc, Mutex, PoisonError};

/// However often it is given, from any thread, it is taken once.
#[derive(Debug, Clone)]
pub struct Cue(Sender<()>, Receiver<()>);

impl Default for Cue {
    fn default() -> Self {
        let (sender, receiver) = async_channel::bounded(1);
        Self(sender, receiver)
    }
}

impl Cue {
    pub fn give(&self) {
        let _ = self.0.try_send(());
    }

    /// Forgets one that was given and not yet taken.
    pub fn clear(&self) {
        let _ = self.1.try_recv();
    }

    pub async fn take(&self) {
        // We hold a sender, so the channel never closes.
        let _ = self.1.recv().await;
    }
}

/// What a service should be told. It is kept, for a service that comes late or returns.
#[derive(Debug, Clone, Default)]
pub struct Latest<T> {
    value: Arc<Mutex<T>>,
    cue: Cue,
}

impl<T: Clone> Latest<T> {
    pub fn set(&self, value: T) {
        *self.value.lock().unwrap_or_else(PoisonError::into_inner) = value;
        self.cue.give();
    }

    pub fn get(&self) -> T {
        self.cue.clear();
        self.value.lock().unwrap_or_else(PoisonError::into_inner).clone()
    }

    /// Waits until it has been set since the last [`Self::get`].
    pub async fn changed(&self) {
        self.cue.take().await;
    }
}
