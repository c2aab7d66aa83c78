//! What the teaching commands print, held against published answers.

mod code_hazards;
mod conventions;
mod course_tasks;
mod drawings;
mod grade;
mod tables;
mod typed;
