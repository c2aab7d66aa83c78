//! Pictures, which say how an integer is written as text.

use super::input::Input;
use super::{Features, Result, must};

struct Part {
    width: usize,
    unit: u64,
}

pub struct Picture {
    /// What stands before each part, and after the last.
    texts: Vec<Vec<u8>>,
    parts: Vec<Part>,
    trim: usize,
}

impl Picture {
    pub fn read(string: &[u8], input: &mut Input, seen: &mut Features) -> Result<Self> {
        must(string.len() <= 1023, "picture too long")?;
        let texts = Vec::from_iter(string.split(|&byte| byte == 0xFE).map(<[u8]>::to_vec));
        let count = texts.len() - 1;
        must(count <= 16, "too many parts")?;
        let trim = usize::from(input.byte()?);
        let mut parts = Vec::new();
        for number in 1..=count {
            let width = usize::from(input.byte()?);
            must((1..=19).contains(&width), "part's width out of range")?;
            let unit = if number < count { input.varint()? } else { 1 };
            must(unit != 0, "unit is 0")?;
            parts.push(Part { width, unit });
        }
        let allowed = match &parts[..] {
            [] => trim == 0 || trim == 255,
            [_] => trim == 0,
            [.., last] => trim <= last.width,
        };
        must(allowed, "trim out of range")?;
        seen.insert(format!("picture of {count} parts"));
        seen.insert(format!("picture with trim {trim}"));
        Ok(Self { texts, parts, trim })
    }

    pub fn takes_an_integer(&self) -> bool {
        self.trim != 255
    }

    pub fn write(&self, integer: i64) -> Vec<u8> {
        let mut value = Vec::new();
        let mut left = integer.unsigned_abs();
        for (number, (text, part)) in self.texts.iter().zip(&self.parts).enumerate() {
            let mut digits = format!("{:01$}", left / part.unit, part.width);
            left %= part.unit;
            if number + 1 == self.parts.len() {
                let zeros = digits.len() - digits.trim_end_matches('0').len();
                digits.truncate(digits.len() - zeros.min(self.trim));
            }
            if !digits.is_empty() {
                value.extend(text);
            }
            if number == 0 && integer < 0 {
                value.push(b'-');
            }
            value.extend(digits.bytes());
        }
        value.extend(&self.texts[self.parts.len()]);
        value
    }
}
