//! What differs between operating systems.

mod last_acts;
#[cfg(target_os = "linux")]
mod linux;
#[cfg(not(target_os = "linux"))]
mod not_linux;
mod terms;
#[cfg(unix)]
mod unix;
#[cfg(windows)]
mod windows;

#[cfg(target_os = "linux")]
pub use linux::*;
#[cfg(not(target_os = "linux"))]
pub use not_linux::*;
pub use terms::{Readiness, folder_of};
#[cfg(unix)]
pub use unix::*;
#[cfg(windows)]
pub use windows::*;
