mod nothing_lost;
mod outcome;
mod spellings;
