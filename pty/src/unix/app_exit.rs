//! Ends the children that are still there when the app exits.
//!
//! A child's thread hangs up on it and later kills it, but dies with the process. Without this, an
//! app that drops its panes as `main` returns would leave behind whatever ignores a hang-up.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Once, Weak};

use parking_lot::Mutex;

use super::process_tree::ProcessTree;

static CHILDREN: Mutex<Vec<Weak<ProcessTree>>> = Mutex::new(Vec::new());
static HAS_BEGUN: AtomicBool = AtomicBool::new(false);

/// Has the app's exit end `child`, unless it has ended by then.
pub(super) fn watch(child: &Arc<ProcessTree>) {
    static REGISTER: Once = Once::new();
    REGISTER.call_once(|| nestty_sys::at_exit(end_children));
    let mut children = CHILDREN.lock();
    children.retain(|child| child.strong_count() > 0);
    children.push(Arc::downgrade(child));
}

pub(super) fn has_begun() -> bool {
    HAS_BEGUN.load(Ordering::Relaxed)
}

/// It needs no `Tty`'s lock or thread, since the exiting thread may hold the one or be the other.
fn end_children() {
    HAS_BEGUN.store(true, Ordering::Relaxed);
    let mut children: Vec<_> = CHILDREN.lock().iter().filter_map(Weak::upgrade).collect();
    children.retain(|child| !child.has_ended());
    // Nobody is left to hear of an error.
    for child in &children {
        let _ = child.hang_up();
    }
    for child in &children {
        let _ = child.await_leader();
        let _ = child.await_jobs();
    }
}
