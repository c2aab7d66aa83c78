//! Canonical codes, and the standard ones that the format's page lists.

use std::sync::LazyLock;

use super::input::Bits;
use super::{Result, complete};

/// The members that have a code of each length.
pub struct Canonical(Vec<Vec<usize>>);

impl Canonical {
    pub fn new(lengths: &[u8]) -> Result<Self> {
        complete(lengths)?;
        let mut by_length = vec![Vec::new(); 33];
        for (member, &length) in lengths.iter().enumerate() {
            by_length[usize::from(length)].push(member);
        }
        Ok(Self(by_length))
    }

    /// Reads a bit at a time, until the bits are among the codes of their length.
    pub fn read(&self, bits: &mut Bits) -> Result<usize> {
        let (mut code, mut first_code) = (0, 0);
        for members in &self.0[1..] {
            code = 2 * code + u64::from(bits.bit()?);
            if code - first_code < members.len() as u64 {
                return Ok(members[(code - first_code) as usize]);
            }
            first_code = 2 * (first_code + members.len() as u64);
        }
        Err("bits begin no code")
    }

    /// The code of `member`, highest bit first, for the tests that write blocks.
    pub fn bits(&self, member: usize) -> Vec<bool> {
        let mut first_code = 0;
        for (length, members) in self.0.iter().enumerate().skip(1) {
            if let Ok(place) = members.binary_search(&member) {
                let code = first_code + place;
                return (0..length).rev().map(|bit| code >> bit & 1 == 1).collect();
            }
            first_code = 2 * (first_code + members.len());
        }
        panic!("{member} has no code")
    }
}

/// The standard code of the stream called `name`, if the page gives it one.
pub fn standard(name: &str) -> Option<&'static Canonical> {
    static CODES: LazyLock<Vec<(&str, Canonical)>> = LazyLock::new(|| {
        let (_, part) = include_str!("../../docs/format.md")
            .split_once("### Standard codes")
            .unwrap();
        let lines: Vec<_> = part.split("```").nth(1).unwrap().lines().skip(1).collect();
        // A name, and the indented lines below it.
        let codes = lines
            .chunk_by(|_, line| line.starts_with(' '))
            .map(|lines| {
                let digits = lines[1..].concat().replace(' ', "");
                let lengths: Vec<_> = digits
                    .chars()
                    .map(|digit| digit.to_digit(16).unwrap() as u8)
                    .collect();
                assert_eq!(lengths.len(), 256);
                (lines[0], Canonical::new(&lengths).unwrap())
            });
        codes.collect()
    });
    CODES.iter().find(|code| code.0 == name).map(|code| &code.1)
}
