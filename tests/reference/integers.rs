//! Series of integers: their codes, and the steps that predict them.

use std::collections::HashMap;

use super::input::{Bits, Input};
use super::{Features, Result, inner, must, signed};

/// Integers of `w` bits.
#[derive(Clone)]
pub struct Integers {
    pub w: u32,
    pub values: Vec<u64>,
}

/// What a column has for later ones.
#[derive(Default)]
pub struct Offer {
    keys: Option<Vec<u64>>,
    integers: Option<Integers>,
}

impl Offer {
    /// Of a column that is not one of entries.
    pub fn of_own(head: u8, integers: Option<Integers>) -> Self {
        let keys = integers.as_ref().map(|integers| integers.values.clone());
        Self::new(head, keys, integers)
    }

    /// Of a column whose list has `entries` values, and `list` as its integers.
    pub fn of_entries(head: u8, numbers: Vec<u64>, entries: usize, list: Option<Integers>) -> Self {
        let list = list.filter(|list| list.values.len() == entries);
        let integers = list.map(|Integers { w, values }| Integers {
            w,
            values: numbers
                .iter()
                .map(|&number| values[number as usize])
                .collect(),
        });
        Self::new(head, Some(numbers), integers)
    }

    fn new(head: u8, keys: Option<Vec<u64>>, integers: Option<Integers>) -> Self {
        Self {
            keys: keys.filter(|_| head & 64 != 0),
            integers: integers.filter(|_| head & 128 != 0),
        }
    }
}

/// The payload of a block of columns, and what the columns so far have offered.
pub struct Reader<'r, 'a> {
    pub input: &'r mut Input<'a>,
    pub seen: &'r mut Features,
    pub offers: Vec<Offer>,
}

impl Reader<'_, '_> {
    pub fn integers(&mut self, n: usize, w: u32) -> Result<Integers> {
        let mut values = Vec::new();
        if n == 0 {
            return Ok(Integers { w, values });
        }
        let head = self.input.byte()?;
        let mut steps = Vec::new();
        for _ in 0..head / 64 {
            let step = self.input.byte()?;
            must(step <= 9, "unknown step")?;
            let varint = if step <= 5 { self.input.varint()? } else { 0 };
            must(varint <= 8_388_608, "step's varint too large")?;
            steps.push((step, varint as usize));
            self.seen.insert(format!("step {step}"));
        }
        let (first, base, factor) = (self.wide(w)?, self.wide(w)?, self.wide(w)?);
        values.push(first);
        let is_signed = head & 32 != 0;
        for code in self.codes(u32::from(head % 32), n - 1, w)? {
            let code = if is_signed { signed(code) as u64 } else { code };
            values.push(wrap(base.wrapping_add(factor.wrapping_mul(code)), w));
        }
        for &(step, varint) in steps.iter().rev() {
            self.undo(step, varint, &mut values, w)?;
        }
        self.seen.insert(format!("integers of {w} bits"));
        self.seen.insert(format!("{} steps", steps.len()));
        self.seen.extend(is_signed.then(|| "signed codes".into()));
        Ok(Integers { w, values })
    }

    /// `n` integers of 32 bits that are each below `end`.
    pub fn below(&mut self, n: usize, end: usize, refusal: &'static str) -> Result<Vec<u64>> {
        let numbers = self.integers(n, 32)?.values;
        must(numbers.iter().all(|&number| number < end as u64), refusal)?;
        Ok(numbers)
    }

    /// How many entries a column of `n` values has.
    pub fn entries(&mut self, n: usize) -> Result<usize> {
        let entries = self.input.varint()?;
        must((1..=n as u64).contains(&entries), "entries out of range")?;
        Ok(entries as usize)
    }

    fn wide(&mut self, w: u32) -> Result<u64> {
        let mut number = 0;
        for place in 0..9 {
            let byte = self.input.byte()?;
            let bits = if place == 8 { byte } else { byte & 127 };
            number |= u64::from(bits) << (7 * place);
            if byte < 128 {
                break;
            }
        }
        must(number == wrap(number, w), "wide too large")?;
        Ok(wrap(signed(number) as u64, w))
    }

    fn codes(&mut self, layout: u32, count: usize, w: u32) -> Result<Vec<u64>> {
        let mut codes = vec![0; count];
        if layout <= w / 8 {
            for place in 0..layout {
                let bytes = inner::stream(self.input, count, self.seen)?;
                for (code, byte) in codes.iter_mut().zip(bytes) {
                    *code |= u64::from(byte) << (8 * place);
                }
            }
        } else {
            must((9..=16).contains(&layout), "unknown layout")?;
            let m = layout - 9;
            let tokens = inner::stream(self.input, count, self.seen)?;
            let mut bits = Bits::low_first(self.input);
            for (code, t) in codes.iter_mut().zip(tokens) {
                let t = u32::from(t);
                let k = (t >> m).saturating_sub(1);
                must(k + m < w, "token too large")?;
                *code = (u64::from(t - (k << m)) << k) + bits.field(k as usize)? as u64;
            }
            bits.finish()?;
        }
        self.seen.insert(format!("layout {layout}"));
        Ok(codes)
    }

    fn undo(&self, step: u8, varint: usize, v: &mut [u64], w: u32) -> Result<()> {
        let n = v.len();
        let column = self
            .offers
            .get(varint)
            .ok_or("step's column is not an earlier one");
        let mut keys = None;
        if step == 2 {
            let offered = column?.integers.as_ref();
            let offered = offered.filter(|offered| offered.w == w && offered.values.len() == n);
            let offered = offered.ok_or("column offers no such integers")?;
            for (value, &other) in v.iter_mut().zip(&offered.values) {
                *value = wrap(value.wrapping_add(other), w);
            }
            return Ok(());
        } else if (3..=5).contains(&step) {
            let offered = column?.keys.as_ref().filter(|keys| keys.len() == n);
            keys = Some(offered.ok_or("column offers no such keys")?);
        }

        let (d, modulus) = (varint + 1, n.next_power_of_two().min(65_536) as u64);
        let mut latest = HashMap::new();
        latest.extend(keys.map(|keys| (keys[0] % modulus, 0)));
        let mut newest = v[0];
        for i in 1..n {
            let key = if step >= 8 {
                Some(v[i - 1])
            } else {
                keys.map(|keys| keys[i])
            };
            let p = key.and_then(|key| latest.insert(key % modulus, i));
            let p = p.unwrap_or(i - 1);
            let value = match (step, v[i]) {
                (0, x) => x.wrapping_add(v[if i < d { i - 1 } else { i - d }]),
                (1, x) if i > d => {
                    let from = |other| as_signed(v[i - d].wrapping_sub(other), w);
                    let mut three = [0, from(v[i - 1]), from(v[i - d - 1])];
                    three.sort();
                    x.wrapping_add(v[i - 1]).wrapping_add_signed(three[1])
                }
                (1, x) => x.wrapping_add(v[i - 1]),
                (3, x) => x.wrapping_add(v[p]),
                (_, 0) => v[p],
                (_, 1) => {
                    newest = newest.wrapping_add(1);
                    newest
                }
                (_, x) if step.is_multiple_of(2) => x - 2,
                (_, x) => newest.wrapping_sub(x - 2),
            };
            v[i] = wrap(value, w);
        }
        Ok(())
    }
}

/// Modulo 2^w.
pub fn wrap(number: u64, w: u32) -> u64 {
    number << (64 - w) >> (64 - w)
}

pub fn as_signed(number: u64, w: u32) -> i64 {
    (number as i64) << (64 - w) >> (64 - w)
}
