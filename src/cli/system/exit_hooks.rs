//! Clean-up for a run that ends without running destructors, as on a signal.

use std::sync::{Mutex, PoisonError};

static HOOKS: Mutex<Vec<fn()>> = Mutex::new(Vec::new());

/// Runs `hook` if a closed pipe, or a signal that is watched, ends the run.
pub fn add(hook: fn()) {
    let mut hooks = HOOKS.lock().unwrap_or_else(PoisonError::into_inner);
    if !hooks.iter().any(|&known| std::ptr::fn_addr_eq(known, hook)) {
        hooks.push(hook);
    }
}

pub fn run() {
    let hooks = HOOKS.lock().unwrap_or_else(PoisonError::into_inner);
    hooks.iter().for_each(|hook| hook());
    // The lock is never released, so no thread can start new work that needs a hook.
    std::mem::forget(hooks);
}
