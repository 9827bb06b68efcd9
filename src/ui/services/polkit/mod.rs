//! The session's polkit agent, unless it has another.

mod helper;

use super::prompt::{Asker, Prompt, Reply, Step};
use super::{News, Reporter};
use crate::bus::proxies::{AuthorityProxy, LoginProxy, Service};
use crate::bus::{self, Cue, Latest, SYSTEM};
use crate::password::Remark;
use crate::session::{announce, programs};
use crate::util::users;
use anyhow::{Context, Result};
use async_io::Timer;
use futures_lite::{FutureExt, future};
use helper::{Helper, Said};
use std::collections::HashMap;
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::Duration;
use zbus::Connection;
use zbus::fdo::DBusProxy;
use zbus::message::Header;
use zbus::names::OwnedUniqueName;
use zbus::zvariant::OwnedValue;

const PATH: &str = "/org/upright/PolkitAgent";
/// polkit takes the first to come, and one that starts with the login is the user's choice.
const HEAD_START: Duration = Duration::from_secs(5);
const MOST_WAITING: usize = 16;

type Identity = (String, HashMap<String, OwnedValue>);

#[derive(Debug, zbus::DBusError)]
#[zbus(prefix = "org.freedesktop.PolicyKit1.Error")]
enum Error {
    #[zbus(error)]
    Bus(zbus::Error),
    Failed(String),
    Cancelled(String),
}

struct Agent {
    reporter: Reporter,
    /// Nobody else may make the user type a password.
    authority: OwnedUniqueName,
    is_unlocked: Latest<bool>,
    /// By cookie, what cancels each request.
    waiting: Mutex<HashMap<String, Cue>>,
    /// One at a time, so that a password is never typed for one and given to the next.
    turn: async_lock::Mutex<()>,
}

pub(super) fn start(reporter: Reporter, is_unlocked: Latest<bool>) {
    bus::spawn(async move || {
        if std::env::var_os(announce::MARK).is_some() {
            Timer::after(HEAD_START).await;
        }
        let serve = async |bus: &Connection| register(bus, &reporter, is_unlocked.clone()).await;
        let lost = |loss| tracing::debug!("we are not polkit's agent: {loss}");
        SYSTEM.follow(AuthorityProxy::bus_name(), serve, lost).await;
    });
}

async fn register(
    bus: &Connection,
    reporter: &Reporter,
    is_unlocked: Latest<bool>,
) -> zbus::Result<()> {
    let session = match std::env::var("XDG_SESSION_ID") {
        Ok(id) if !id.is_empty() => id,
        _ => LoginProxy::on(bus).await?.our_session().await?.id().await?,
    };
    let authority = AuthorityProxy::on(bus).await?;
    // Asking anything starts it.
    let _ = authority.backend_name().await;
    let name = authority.inner().destination().clone();
    let owner = DBusProxy::new(bus).await?.get_name_owner(name).await?;
    let (waiting, turn) = Default::default();
    let agent = Agent { reporter: reporter.clone(), authority: owner, is_unlocked, waiting, turn };
    let server = bus.object_server();
    if let Ok(old) = server.interface::<_, Agent>(PATH).await {
        old.get().await.waiting().values().for_each(Cue::give);
        server.remove::<Agent, _>(PATH).await?;
    }
    server.at(PATH, agent).await?;
    let subject = ("unix-session", HashMap::from([("session-id", session.into())]));
    let locale = ["LC_ALL", "LC_MESSAGES", "LANG"].map(std::env::var);
    let locale = locale.into_iter().flatten().find(|it| !it.is_empty()).unwrap_or("C".into());
    authority.register_authentication_agent(&subject, &locale, PATH).await?;
    tracing::debug!("we are polkit's agent");
    future::pending().await
}

#[zbus::interface(name = "org.freedesktop.PolicyKit1.AuthenticationAgent")]
impl Agent {
    #[expect(clippy::too_many_arguments, reason = "polkit's interface has them")]
    async fn begin_authentication(
        &self,
        _action: &str,
        message: String,
        _icon: &str,
        details: HashMap<String, String>,
        cookie: String,
        identities: Vec<Identity>,
        #[zbus(header)] header: Header<'_>,
    ) -> Result<(), Error> {
        self.check_sender(&header)?;
        if self.waiting().len() >= MOST_WAITING {
            return Err(Error::Failed("too many requests are waiting".into()));
        }
        let cancelled = self.waiting().entry(cookie.clone()).or_default().clone();
        let process = details.get("polkit.subject-pid").and_then(|it| it.parse().ok());
        let ask = async {
            let _turn = self.turn.lock().await;
            let find = move || (program_of(process), users_among(&identities));
            let (program, users) = bus::unblock(find).await?;
            self.ask(&cookie, program, message, &users).await
        };
        let withdrawn = async {
            cancelled.take().await;
            Ok(false)
        };
        let outcome = withdrawn.or(ask).await;
        self.waiting().remove(&cookie);
        match outcome {
            Ok(true) => Ok(()),
            Ok(false) => Err(Error::Cancelled("the prompt was dismissed".into())),
            Err(error) => {
                let cause = format!("cannot ask for a password: {error:#}");
                self.reporter.tell(News::Failure(cause.clone()));
                Err(Error::Failed(cause))
            }
        }
    }

    fn cancel_authentication(
        &self,
        cookie: &str,
        #[zbus(header)] header: Header<'_>,
    ) -> Result<(), Error> {
        self.check_sender(&header)?;
        self.waiting().get(cookie).into_iter().for_each(Cue::give);
        Ok(())
    }
}

/// How one run of the helper ends.
enum Ending {
    Success,
    Failure { was_answered: bool },
    OtherUser,
    Cancel,
    Locked,
}

impl Agent {
    fn waiting(&self) -> MutexGuard<'_, HashMap<String, Cue>> {
        self.waiting.lock().unwrap_or_else(PoisonError::into_inner)
    }

    async fn until_unlocked_is(&self, wanted: bool) {
        while self.is_unlocked.get() != wanted {
            self.is_unlocked.changed().await;
        }
    }

    fn check_sender(&self, header: &Header) -> Result<(), Error> {
        if header.sender().is_some_and(|sender| *sender == *self.authority) {
            return Ok(());
        }
        Err(Error::Failed("only polkit may call its agent".into()))
    }

    /// Returns whether the user has proved who they are, rather than cancelled.
    async fn ask(
        &self,
        cookie: &str,
        program: String,
        why: String,
        users: &[String],
    ) -> Result<bool> {
        for user in users.iter().cycle() {
            let (program, why, has_other_users) = (program.clone(), why.clone(), users.len() > 1);
            let asker = Asker::Polkit { program, why, user: user.clone(), has_other_users };
            let prompt = Prompt::open(&self.reporter, asker);
            loop {
                // A finger or a face that unlocks must not also allow what it has not seen.
                self.until_unlocked_is(true).await;
                let locked = async {
                    self.until_unlocked_is(false).await;
                    Ok(Ending::Locked)
                };
                match locked.or(converse(&prompt, Helper::start(user, cookie).await?)).await? {
                    Ending::Locked => {}
                    Ending::Success => return Ok(true),
                    Ending::Cancel => return Ok(false),
                    Ending::OtherUser => break,
                    Ending::Failure { was_answered: true } => {
                        prompt.tell(Step::Fail("wrong-password"))
                    }
                    // To try again would fail again at once.
                    Ending::Failure { was_answered: false } => anyhow::bail!("PAM refuses {user}"),
                }
            }
        }
        None.context("polkit names no user who may allow it")
    }
}

async fn converse(prompt: &Prompt, mut helper: Helper) -> Result<Ending> {
    enum Event {
        Said(Said),
        Reply(Reply),
    }
    let (mut was_answered, mut is_asking) = (false, false);
    loop {
        let said = async { Event::Said(helper.next().await) };
        match said.or(async { Event::Reply(prompt.reply().await) }).await {
            Event::Said(Said::Remark(remark)) => {
                is_asking |= matches!(remark, Remark::Question { .. });
                prompt.tell(Step::Say(remark));
            }
            Event::Said(Said::Success) => return Ok(Ending::Success),
            Event::Said(Said::Failure) => return Ok(Ending::Failure { was_answered }),
            Event::Reply(Reply::Answer(answer)) if std::mem::take(&mut is_asking) => {
                was_answered = true;
                helper.send(answer.text()).await?;
            }
            Event::Reply(Reply::Answer(_)) => {}
            Event::Reply(Reply::OtherUser) => return Ok(Ending::OtherUser),
            Event::Reply(Reply::Cancel) => return Ok(Ending::Cancel),
        }
    }
}

/// Our own user first, and root last.
fn users_among(identities: &[Identity]) -> Vec<String> {
    let users = identities.iter().filter(|(kind, _)| kind == "unix-user");
    let mut uids: Vec<u32> =
        users.filter_map(|(_, it)| it.get("uid")?.downcast_ref().ok()).collect();
    uids.sort_by_key(|uid| (*uid != rustix::process::getuid().as_raw(), *uid == 0, *uid));
    uids.dedup();
    uids.into_iter().filter_map(users::name_of).collect()
}

/// A Flatpak app by its id, and any other by its file. Neither can be changed from a sandbox as a
/// process's own name can, which is all that there is of another user's.
fn program_of(process: Option<i32>) -> String {
    let Some(process) = process else { return String::new() };
    let info = std::fs::read_to_string(format!("/proc/{process}/root/.flatpak-info"));
    let app =
        info.ok().and_then(|it| Some(it.lines().find_map(|it| it.strip_prefix("name="))?.into()));
    let file = || {
        let path = std::fs::read_link(format!("/proc/{process}/exe")).ok()?;
        Some(path.file_name()?.to_string_lossy().into_owned())
    };
    app.or_else(file).unwrap_or_else(|| programs::name_of(process))
}
