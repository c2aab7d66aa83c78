//! What symbols would cost, in integer arithmetic, so that the choices made from
//! it are the same on every machine.

/// A number of bits, with 16 fractional bits.
pub(crate) type Cost = i64;
pub(crate) const BIT: Cost = 1 << 16;

const MANTISSA_BITS: u32 = 10;
/// The logarithms of 1 to 2, by squaring: each overflow is the next fractional bit.
const FRACTIONS: [u16; 1 << MANTISSA_BITS] = {
    let mut fractions = [0; 1 << MANTISSA_BITS];
    let mut index = 0;
    while index < fractions.len() {
        let (mut value, mut pos) = (
            ((fractions.len() + index) as u64) << (30 - MANTISSA_BITS),
            0,
        );
        while pos < 16 {
            value = (value * value) >> 30;
            fractions[index] = fractions[index] << 1 | (value >= 1 << 31) as u16;
            value /= 1 + (value >= 1 << 31) as u64;
            pos += 1;
        }
        index += 1;
    }
    fractions
};

/// The base-2 logarithm, within 0.002; 0 for 0.
pub(crate) const fn log2(number: u32) -> Cost {
    let whole = (number | 1).ilog2();
    let mantissa = ((number as u64) << MANTISSA_BITS >> whole) as usize % FRACTIONS.len();
    whole as Cost * BIT + FRACTIONS[mantissa] as Cost
}

pub(crate) const fn times_log2(number: u32) -> Cost {
    number as Cost * log2(number)
}

/// About what a Huffman code spends on symbols with these counts: their entropy,
/// but at least a bit each, unless all are the same.
pub(crate) fn cost_of(counts: &[u32]) -> Cost {
    let total: u32 = counts.iter().sum();
    match times_log2(total) - counts.iter().map(|&count| times_log2(count)).sum::<Cost>() {
        0 => 0,
        entropy => entropy.max(Cost::from(total) * BIT),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn logarithms_are_close_to_those_of_floats() {
        for number in (1..5000).chain([1 << 20, 3 << 21, u32::MAX]) {
            let error = log2(number) as f64 / BIT as f64 - f64::from(number).log2();
            assert!(error.abs() < 0.002, "{number}: {error}");
        }
    }
}
