//! What must be done if the run ends early, with no destructors.

use std::sync::{Mutex, PoisonError};

static ACTS: Mutex<Vec<fn()>> = Mutex::new(Vec::new());

pub fn add(act: fn()) {
    let mut acts = ACTS.lock().unwrap_or_else(PoisonError::into_inner);
    if !acts.iter().any(|&known| std::ptr::fn_addr_eq(known, act)) {
        acts.push(act);
    }
}

pub fn run() {
    let acts = ACTS.lock().unwrap_or_else(PoisonError::into_inner);
    acts.iter().for_each(|act| act());
    // Whatever would need cleaning up next must wait for the end.
    std::mem::forget(acts);
}
