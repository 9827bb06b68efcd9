//! The connection to screen readers, over AT-SPI. With none switched on, it describes nothing.

use super::Role;
use super::access::Description;
use accesskit::{
    ActionHandler, ActionRequest, ActivationHandler, DeactivationHandler, Node, NodeId, TreeId,
    TreeInfo, TreeUpdate,
};
use accesskit_unix::Adapter;
use calloop::ping::Ping;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::mpsc::{Receiver, SyncSender, sync_channel};

const WINDOW: NodeId = NodeId(0);
/// A reader that asks faster than we act loses the rest.
const MOST_REQUESTS: usize = 64;

pub struct Reader {
    /// `None` after a panic in it, which must cost nothing else.
    adapter: Option<Adapter>,
    requests: Receiver<ActionRequest>,
}

/// AccessKit calls it on a thread of its own.
#[derive(Clone)]
struct Handler {
    requests: SyncSender<ActionRequest>,
    waker: Ping,
}

impl ActivationHandler for Handler {
    fn request_initial_tree(&mut self) -> Option<TreeUpdate> {
        self.waker.ping();
        // Only what is added to a tree is announced, so it starts empty.
        Some(whole_tree(Description::default()))
    }
}

impl ActionHandler for Handler {
    fn do_action(&mut self, request: ActionRequest) {
        let _ = self.requests.try_send(request);
        self.waker.ping();
    }
}

impl DeactivationHandler for Handler {
    fn deactivate_accessibility(&mut self) {}
}

impl Reader {
    /// `waker` is pinged when a reader starts or asks for something.
    pub fn new(waker: Ping) -> Self {
        let (sender, requests) = sync_channel(MOST_REQUESTS);
        let handler = Handler { requests: sender, waker };
        let adapter = catch_unwind(AssertUnwindSafe(|| {
            Adapter::new(handler.clone(), handler.clone(), handler)
        }));
        Self { adapter: adapter.ok(), requests }
    }

    pub fn next_request(&self) -> Option<ActionRequest> {
        self.requests.try_recv().ok()
    }

    /// `describe` is called only while a reader is switched on.
    pub fn update(&mut self, has_keys: bool, describe: impl FnOnce(&mut Description)) {
        let Some(adapter) = &mut self.adapter else { return };
        let updated = catch_unwind(AssertUnwindSafe(|| {
            adapter.update_if_active(|| {
                let mut description = Description::default();
                describe(&mut description);
                whole_tree(description)
            });
            adapter.update_window_focus_state(has_keys);
        }));
        if updated.is_err() {
            tracing::warn!("screen readers are no longer served");
            self.adapter = None;
        }
    }
}

fn whole_tree(Description { mut nodes, roots, focus }: Description) -> TreeUpdate {
    let mut window = Node::new(Role::Window);
    window.set_label("upright");
    window.set_children(roots);
    nodes.push((WINDOW, window));
    let (tree, focus) = (Some(TreeInfo::new(WINDOW)), focus.unwrap_or(WINDOW));
    TreeUpdate { nodes, tree, tree_id: TreeId::ROOT, focus }
}
