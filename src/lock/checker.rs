//! PAM's side of the lock screen, on a thread of its own since every call can block.
//!
//! The first attempt begins at once. It shows whether PAM asks anything at all, before the session
//! is locked, and an attempt that is never answered counts against nobody.

use super::pam::{self, Failure, Transaction};
use super::shadow;
use crate::password::{Remark, Secret};
use crate::util::{thread, users};
use anyhow::Result;
use serde::{Deserialize, Serialize};
use std::cell::Cell;
use std::sync::mpsc::{Receiver, Sender, channel};
use std::time::Duration;

/// For PAM's first word, when all that is wanted is to know whether it would lock.
const PATIENCE: Duration = Duration::from_secs(3);

/// Why PAM could never let this user in.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Problem {
    /// With what PAM said. Another locker has another service.
    Service(String),
    LockedPassword,
}

impl std::fmt::Display for Problem {
    fn fmt(&self, formatter: &mut std::fmt::Formatter) -> std::fmt::Result {
        match self {
            Self::Service(error) => write!(
                formatter,
                "PAM refuses the service `upright` before it asks anything ({error}): install /etc/pam.d/upright."
            ),
            Self::LockedPassword => formatter.write_str(
                "This user's password is locked or empty, so none could unlock: set one with `passwd`.",
            ),
        }
    }
}

impl std::error::Error for Problem {}

pub enum News {
    /// Nothing that can be seen beforehand would keep the user out.
    Started,
    /// The first attempt has shown it, and there is no other.
    Hopeless(Problem),
    Said(Remark),
    Ended(Result<(), Failure>),
}

enum Order {
    Begin,
    Answer(Secret),
}

/// Dropped, it leaves a question unanswered for ever, which costs a thread and counts as no failure.
pub struct Checker(Sender<Order>);

impl Checker {
    pub fn start(tell: impl Fn(News) + Send + 'static) -> Result<Self> {
        let (sender, orders) = channel();
        thread::spawn("pam", move || Worker { tell, orders, has_spoken: Cell::new(false) }.run())?;
        Ok(Self(sender))
    }

    /// Call once the last attempt has ended.
    pub fn begin(&self) {
        // These fail only after a hopeless first attempt, which has been told.
        let _ = self.0.send(Order::Begin);
    }

    pub fn answer(&self, answer: Secret) {
        let _ = self.0.send(Order::Answer(answer));
    }
}

/// Finds out as the lock screen would. It leaves PAM waiting, so it is for a process that soon ends.
pub fn problem() -> Result<Option<Problem>> {
    let (sender, news) = channel();
    let _checker = Checker::start(move |it| drop(sender.send(it)))?;
    let mut first = std::iter::from_fn(|| news.recv_timeout(PATIENCE).ok());
    let first = first.find(|news| !matches!(news, News::Started));
    Ok(if let Some(News::Hopeless(problem)) = first { Some(problem) } else { None })
}

struct Worker<T> {
    tell: T,
    orders: Receiver<Order>,
    has_spoken: Cell<bool>,
}

impl<T: Fn(News)> Worker<T> {
    fn run(&self) {
        let name = match self.first_attempt() {
            Ok(name) => name,
            Err(problem) => return (self.tell)(News::Hopeless(problem)),
        };
        for order in &self.orders {
            if matches!(order, Order::Begin) {
                self.end(Transaction::start(&name, self).and_then(Transaction::authenticate));
            }
        }
    }

    /// Returns the user's name.
    fn first_attempt(&self) -> Result<String, Problem> {
        let name = users::name_of(rustix::process::getuid().as_raw());
        // A directory server may be out of reach for now.
        let name = name.or_else(|| std::env::var("USER").ok());
        let name = name.ok_or_else(|| Problem::Service("this user has no name".into()))?;
        let refusal = |failure: Failure| Problem::Service(failure.to_string());
        let transaction = Transaction::start(&name, self).map_err(refusal)?;
        if shadow::keeps_user_out() {
            return Err(Problem::LockedPassword);
        }
        (self.tell)(News::Started);
        match transaction.authenticate() {
            Err(failure) if !self.has_spoken.get() && !failure.may_pass() => {
                return Err(refusal(failure));
            }
            outcome => self.end(outcome),
        }
        Ok(name)
    }

    fn end(&self, outcome: Result<(), Failure>) {
        self.has_spoken.set(true);
        (self.tell)(News::Ended(outcome));
    }
}

impl<T: Fn(News)> pam::User for Worker<T> {
    /// A refusal that comes before any question must be known before the session is locked.
    fn wait_out(&self, delay: Duration) {
        if self.has_spoken.get() {
            std::thread::sleep(delay);
        }
    }

    fn hear(&self, remark: Remark) -> Option<Secret> {
        let is_question = matches!(remark, Remark::Question { .. });
        self.has_spoken.set(true);
        (self.tell)(News::Said(remark));
        if !is_question {
            return None;
        }
        loop {
            match self.orders.recv() {
                Ok(Order::Answer(answer)) => {
                    return Some(answer);
                }
                Ok(Order::Begin) => {}
                // The attempt has been given up. To return would count as a failure.
                Err(_) => std::thread::park(),
            }
        }
    }
}
