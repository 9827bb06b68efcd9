//! The one thread on which all of a process's D-Bus work waits.

use crate::util::thread;
use async_channel::Sender;
use async_executor::LocalExecutor;
use async_io::Timer;
use futures_lite::future::{self, BoxedLocal, FutureExt};
use std::io::{self, ErrorKind};
use std::sync::LazyLock;
use std::time::Duration;

/// A task is made on the executor's thread, so that it need not be `Send`.
type MakeTask = Box<dyn FnOnce() -> BoxedLocal<()> + Send>;

static TASKS: LazyLock<Sender<MakeTask>> = LazyLock::new(|| {
    let (sender, tasks) = async_channel::unbounded::<MakeTask>();
    thread::spawn_or_warn("bus", move || {
        let executor = LocalExecutor::new();
        future::block_on(executor.run(async {
            while let Ok(make_task) = tasks.recv().await {
                executor.spawn(make_task()).detach();
            }
        }));
    });
    sender
});

/// `work` must not block, since all other tasks would wait. A panic ends it alone.
pub fn spawn(work: impl AsyncFnOnce() + Send + 'static) {
    // It fails only if the thread did not start, which has been logged.
    let _ = TASKS.try_send(Box::new(|| Box::pin(async move { work().await })));
}

/// Runs `work` on the executor for `limit` at most. It blocks, so it is for other threads.
pub fn ask<T: Send + 'static>(
    limit: Duration,
    work: impl AsyncFnOnce() -> zbus::Result<T> + Send + 'static,
) -> zbus::Result<T> {
    let (sender, answer) = std::sync::mpsc::channel();
    spawn(async move || {
        let _ = sender.send(within(limit, work()).await);
    });
    answer.recv().map_err(io::Error::other)?
}

/// Lets a task wait for `work` that blocks, on a thread that ends with it.
pub async fn unblock<T: Send + 'static>(
    work: impl FnOnce() -> T + Send + 'static,
) -> anyhow::Result<T> {
    let (sender, answer) = async_channel::bounded(1);
    thread::spawn("errand", move || {
        let _ = sender.try_send(work());
    })?;
    Ok(answer.recv().await?)
}

/// Gives `work` up after `limit`, with the kind of error that a late call has.
pub async fn within<T>(
    limit: Duration,
    work: impl Future<Output = zbus::Result<T>>,
) -> zbus::Result<T> {
    let give_up = async {
        Timer::after(limit).await;
        Err(io::Error::new(ErrorKind::TimedOut, "it does not answer").into())
    };
    work.or(give_up).await
}
