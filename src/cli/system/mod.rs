//! What differs between operating systems.

#[cfg(not(unix))]
mod portable;
#[cfg(unix)]
mod unix;

use std::path::Path;
use std::sync::{Mutex, PoisonError};

#[cfg(not(unix))]
pub use portable::*;
#[cfg(unix)]
pub use unix::*;

static LAST_ACTS: Mutex<Vec<fn()>> = Mutex::new(Vec::new());

/// Has `act` done if a signal or a closed pipe ends the run. Call it before there
/// is something to clean up, and while no other thread runs, since only new
/// threads inherit which signals are blocked.
pub fn before_dying(act: fn()) {
    clean_up_on_signals();
    let mut acts = LAST_ACTS.lock().unwrap_or_else(PoisonError::into_inner);
    if !acts.iter().any(|&known| std::ptr::fn_addr_eq(known, act)) {
        acts.push(act);
    }
}

fn clean_up() {
    let acts = LAST_ACTS.lock().unwrap_or_else(PoisonError::into_inner);
    acts.iter().for_each(|act| act());
    // Whatever would need cleaning up next must wait for the end.
    std::mem::forget(acts);
}

pub fn folder_of(path: &Path) -> &Path {
    path.parent()
        .filter(|folder| !folder.as_os_str().is_empty())
        .unwrap_or(Path::new("."))
}
