//! Lengths and entropies in words: bits or other digits, per symbol or per block.

use huff::huffman::Radix;

use super::source::Sample;

/// What the digits of a radix are called.
pub fn digit_names(radix: Radix) -> String {
    match radix.get() {
        2 => "bits".into(),
        3 => "ternary digits".into(),
        other => format!("base-{other} digits"),
    }
}

impl Sample {
    /// The entropy in digits of this radix.
    pub fn entropy_in(&self, radix: Radix) -> f64 {
        self.frequencies.entropy() / libm::log2(radix.get().into())
    }

    /// A mean number of digits, to so many decimal `places`.
    pub fn rate(&self, digits: f64, radix: Radix, places: usize) -> String {
        let unit = digit_names(radix);
        match self.block_size {
            None => format!("{digits:.places$} {unit} per symbol"),
            Some(size) => format!(
                "{digits:.4} {unit} per block, {:.4} per source symbol",
                digits / size
            ),
        }
    }

    /// What the weights count, in the plural.
    pub fn nouns(&self) -> String {
        self.block_size
            .map_or_else(|| self.kind.to_string(), |_| "blocks".into())
    }
}
