//! Runs numbered trials on several threads, and judges them as if they had run one by one.

use std::collections::BTreeMap;
use std::ops::ControlFlow;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::mpsc;

use crate::guess::deadline::Deadline;

/// Gives `judge` the result of each trial below `count`, in order, until it breaks.
///
/// A trial that the deadline may have interrupted is passed with `false`. Up to then, what `judge`
/// sees depends neither on the number of threads nor on their timing.
pub(super) fn run<T: Send>(
    count: usize,
    threads: usize,
    deadline: &Deadline,
    trial: impl Fn(usize) -> T + Sync,
    mut judge: impl FnMut(T, bool) -> ControlFlow<()>,
) -> ControlFlow<()> {
    let claimed = AtomicUsize::new(0);
    let next_result = || {
        let number = (!deadline.passed()).then(|| claimed.fetch_add(1, Relaxed));
        let number = number.filter(|&number| number < count)?;
        Some((number, (trial(number), !deadline.passed())))
    };
    std::thread::scope(|scope| {
        let (sender, receiver) = mpsc::channel();
        for _ in 1..threads {
            let sender = sender.clone();
            let work =
                move || std::iter::from_fn(next_result).try_for_each(|done| sender.send(done));
            // This thread works too, so a system that refuses more only makes the search slower.
            if std::thread::Builder::new()
                .spawn_scoped(scope, work)
                .is_err()
            {
                break;
            }
        }
        drop(sender);

        let mut early = BTreeMap::new();
        let mut awaited = 0;
        while let Some((number, result)) = (receiver.try_recv().ok())
            .or_else(next_result)
            .or_else(|| receiver.recv().ok())
        {
            early.insert(number, result);
            while let Some((result, whole)) = early.remove(&awaited) {
                awaited += 1;
                if judge(result, whole).is_break() {
                    deadline.cut_short();
                    return ControlFlow::Break(());
                }
            }
        }
        ControlFlow::Continue(())
    })
}
