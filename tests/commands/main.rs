//! What the commands print, held against published answers, real files and the manual.

#![cfg(feature = "cli")]

#[path = "../folder/mod.rs"]
mod folder;
mod scratch;

mod code_hazards;
#[cfg(unix)]
mod corpus;
mod course_tasks;
mod drawings;
#[cfg(unix)]
mod manual;
mod tables;
