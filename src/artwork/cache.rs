//! Pictures and the like by key, made by a thread that lives only while there is work.

use crate::util::thread;
use calloop::ping::Ping;
use std::collections::{HashMap, VecDeque};
use std::hash::{Hash, Hasher};
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::{Arc, Condvar, Mutex, MutexGuard, PoisonError};
use std::time::Duration;
use tiny_skia::Pixmap;

/// How long the thread waits for more work before it ends, and frees what it has loaded.
const LINGER: Duration = Duration::from_secs(3);
/// Past this many, the oldest request is dropped: a title can change faster than it is set.
const LONGEST_QUEUE: usize = 256;
/// What an entry is taken to cost besides its pixels.
const ENTRY_BYTES: usize = 1024;

/// Shared pixels, which are equal only to themselves.
#[derive(Debug, Clone)]
pub struct Picture(Arc<Pixmap>);

impl Picture {
    pub fn new(pixmap: Pixmap) -> Self {
        Self(Arc::new(pixmap))
    }

    pub fn pixmap(&self) -> &Pixmap {
        &self.0
    }
}

impl PartialEq for Picture {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }
}

impl Eq for Picture {}

impl Hash for Picture {
    fn hash<H: Hasher>(&self, hasher: &mut H) {
        Arc::as_ptr(&self.0).hash(hasher);
    }
}

/// A handle to something that a cache holds.
pub trait Cached: Clone + Send + 'static {
    /// What forgetting it would free; `None` while something else holds it.
    fn spare_bytes(&self) -> Option<usize>;
}

impl Cached for Picture {
    fn spare_bytes(&self) -> Option<usize> {
        (Arc::strong_count(&self.0) == 1).then(|| self.0.data().len())
    }
}

#[derive(Debug, Clone, PartialEq)]
pub enum Lookup<V = Picture> {
    Pending,
    Missing,
    Ready(V),
}

impl<V: Cached> Lookup<V> {
    fn of(made: Option<V>) -> Self {
        made.map_or(Self::Missing, Self::Ready)
    }

    pub fn ready(self) -> Option<V> {
        match self {
            Self::Ready(value) => Some(value),
            Self::Pending | Self::Missing => None,
        }
    }

    fn spare_bytes(&self) -> Option<usize> {
        match self {
            Self::Pending => None,
            Self::Missing => Some(ENTRY_BYTES),
            Self::Ready(value) => Some(ENTRY_BYTES + value.spare_bytes()?),
        }
    }
}

type Maker<K, V> = Box<dyn FnMut(&K) -> Option<V>>;

pub struct Cache<K, V> {
    name: &'static str,
    shared: Arc<Shared<K, V>>,
    /// Called on the thread, each time that it starts.
    new_maker: fn() -> Maker<K, V>,
}

struct Shared<K, V> {
    store: Mutex<Store<K, V>>,
    has_work: Condvar,
    waker: Ping,
}

struct Store<K, V> {
    /// Each with the value of `uses` when it was last wanted.
    entries: HashMap<K, (Lookup<V>, u64)>,
    uses: u64,
    most_spare_bytes: usize,
    queue: VecDeque<K>,
    has_thread: bool,
    is_maker_stale: bool,
}

impl<K: Clone + Eq + Hash + Send + 'static, V: Cached> Cache<K, V> {
    pub fn new(
        name: &'static str,
        most_spare_bytes: usize,
        waker: Ping,
        new_maker: fn() -> Maker<K, V>,
    ) -> Self {
        let store = Mutex::new(Store {
            entries: HashMap::new(),
            uses: 0,
            most_spare_bytes,
            queue: VecDeque::new(),
            has_thread: false,
            is_maker_stale: false,
        });
        let shared = Arc::new(Shared { store, has_work: Condvar::new(), waker });
        Self { name, shared, new_maker }
    }

    pub fn known(&self, key: &K) -> Option<Lookup<V>> {
        let store = &mut *self.shared.lock();
        let (lookup, used) = store.entries.get_mut(key)?;
        store.uses += 1;
        *used = store.uses;
        Some(lookup.clone())
    }

    /// Asks for it, unless it is known.
    pub fn get(&self, key: &K) -> Lookup<V> {
        self.known(key).unwrap_or_else(|| self.request(key))
    }

    pub fn insert(&self, key: &K, made: Option<V>) -> Lookup<V> {
        let lookup = Lookup::of(made);
        self.shared.lock().insert(key.clone(), lookup.clone());
        lookup
    }

    pub fn request(&self, key: &K) -> Lookup<V> {
        let mut store = self.shared.lock();
        if store.queue.len() >= LONGEST_QUEUE
            && let Some(oldest) = store.queue.pop_front()
        {
            store.entries.remove(&oldest);
        }
        store.queue.push_back(key.clone());
        store.insert(key.clone(), Lookup::Pending);
        if !store.has_thread {
            let shared = self.shared.clone();
            let new_maker = self.new_maker;
            store.has_thread = thread::spawn(self.name, move || shared.work(new_maker)).is_ok();
        }
        self.shared.has_work.notify_one();
        Lookup::Pending
    }

    #[cfg(test)]
    pub fn has_pending(&self) -> bool {
        self.shared.lock().entries.values().any(|(lookup, _)| matches!(lookup, Lookup::Pending))
    }

    pub fn retry_missing(&self) {
        let mut store = self.shared.lock();
        store.entries.retain(|_, (lookup, _)| !matches!(lookup, Lookup::Missing));
        store.is_maker_stale = true;
    }
}

impl<K: Clone + Eq + Hash, V: Cached> Shared<K, V> {
    fn lock(&self) -> MutexGuard<'_, Store<K, V>> {
        self.store.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn work(&self, new_maker: fn() -> Maker<K, V>) {
        let mut maker = None;
        while let Some(key) = self.next_request() {
            if std::mem::take(&mut self.lock().is_maker_stale) {
                maker = None;
            }
            // A damaged font can panic the shaper.
            let made = catch_unwind(AssertUnwindSafe(|| maker.get_or_insert_with(new_maker)(&key)));
            if made.is_err() {
                maker = None;
            }
            if let Some((lookup, _)) = self.lock().entries.get_mut(&key) {
                *lookup = Lookup::of(made.ok().flatten());
            }
            self.waker.ping();
        }
    }

    /// `None` tells the thread to end.
    fn next_request(&self) -> Option<K> {
        let waited =
            self.has_work.wait_timeout_while(self.lock(), LINGER, |it| it.queue.is_empty());
        let (mut store, _) = waited.unwrap_or_else(PoisonError::into_inner);
        let next = store.queue.pop_front();
        store.has_thread = next.is_some();
        next
    }
}

impl<K: Clone + Eq + Hash, V: Cached> Store<K, V> {
    /// Also forgets the spare entries that were wanted longest ago, down to the limit.
    fn insert(&mut self, key: K, lookup: Lookup<V>) {
        let spare = self.entries.values().filter_map(|(it, used)| Some((*used, it.spare_bytes()?)));
        let mut spare: Vec<_> = spare.collect();
        spare.sort_unstable();
        let mut kept_bytes = 0;
        for (last_used, bytes) in spare.into_iter().rev() {
            kept_bytes += bytes;
            if kept_bytes > self.most_spare_bytes {
                self.entries
                    .retain(|_, (it, used)| *used > last_used || it.spare_bytes().is_none());
                break;
            }
        }
        self.uses += 1;
        self.entries.insert(key, (lookup, self.uses));
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn cache() -> Cache<u32, Picture> {
        let (waker, _) = calloop::ping::make_ping().unwrap();
        Cache::new("test", 20 * ENTRY_BYTES, waker, || {
            Box::new(|side| {
                assert_ne!(*side, 13, "an unlucky size");
                Pixmap::new(*side, *side).map(Picture::new)
            })
        })
    }

    #[test]
    fn pictures_in_use_stay_and_spare_ones_are_bounded() {
        let cache = cache();
        let shown = cache.insert(&0, Pixmap::new(1, 1).map(Picture::new));
        for key in 1..1000 {
            cache.insert(&key, Pixmap::new(1, 1).map(Picture::new));
        }
        assert_eq!(cache.known(&0), Some(shown));
        assert!(cache.known(&1).is_none() && cache.known(&990).is_some());
        assert!(cache.shared.lock().entries.len() <= 22);
    }

    #[test]
    fn a_panic_costs_one_picture() {
        let cache = cache();
        assert_eq!([cache.request(&13), cache.request(&2)], [Lookup::Pending, Lookup::Pending]);
        for _ in 0..6000 {
            if cache.known(&2) == Some(Lookup::Pending) {
                std::thread::sleep(Duration::from_millis(10));
            }
        }
        assert_eq!(cache.known(&13), Some(Lookup::Missing));
        assert_eq!(cache.known(&2).and_then(Lookup::ready).unwrap().pixmap().width(), 2);
    }
}
