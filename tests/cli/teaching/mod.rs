//! What the teaching commands print, held against published answers.

mod code_hazards;
mod course_tasks;
mod drawings;
mod tables;
