//! Numbers as people spell them, as exact fractions.

use crate::huffman::Weight;

pub(crate) const NOT_A_NUMBER: &str = "is not a number";
pub(crate) const TOO_LONG: &str = "needs more than 38 digits beside the others; round the weights";
const NEGATIVE: &str = "is negative; a weight is zero or more";

const VULGAR_FRACTIONS: &str =
    "½1/2 ⅓1/3 ⅔2/3 ¼1/4 ¾3/4 ⅕1/5 ⅖2/5 ⅗3/5 ⅘4/5 ⅙1/6 ⅚5/6 ⅛1/8 ⅜3/8 ⅝5/8 ⅞7/8";

/// The mark before a number's decimals. The other mark groups thousands.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum DecimalMark {
    /// `1,234.5`
    Point,
    /// `1.234,5`
    Comma,
}

/// A fraction in its lowest terms.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Fraction {
    pub(crate) above: Weight,
    pub(crate) below: Weight,
}

/// A number, or why the text is none.
pub(crate) type Parsed = Result<Fraction, &'static str>;

impl Fraction {
    pub(crate) fn new(above: Weight, below: Weight) -> Self {
        let common = gcd(above, below);
        let (above, below) = (above / common, below / common);
        Self { above, below }
    }

    fn times(self, above: Weight, below: Weight) -> Parsed {
        let (a, b) = (Self::new(self.above, below), Self::new(above, self.below));
        let product = a
            .above
            .checked_mul(b.above)
            .zip(a.below.checked_mul(b.below));
        product
            .map(|(above, below)| Self::new(above, below))
            .ok_or(TOO_LONG)
    }

    fn times_power(self, base: Weight, exponent: &str) -> Parsed {
        let exponent = exponent.trim_matches(['(', ')', '{', '}']);
        let exponent: i32 = exponent.parse().map_err(|_| NOT_A_NUMBER)?;
        match base.checked_pow(exponent.unsigned_abs()) {
            _ if self.above == 0 => Ok(self),
            None => Err(TOO_LONG),
            Some(0) => Err(NOT_A_NUMBER),
            Some(power) if exponent < 0 => self.times(1, power),
            Some(power) => self.times(power, 1),
        }
    }
}

pub(crate) fn gcd(mut a: Weight, mut b: Weight) -> Weight {
    while b != 0 {
        (a, b) = (b, a % b);
    }
    a
}

pub(crate) fn is_percentage(text: &str) -> bool {
    text.trim_end().ends_with(['%', '％'])
}

/// A number's rough value, for comparing columns. Weights never pass through floats.
pub(crate) fn approximate(text: &str) -> f64 {
    let number = parse(text, DecimalMark::Point).or_else(|_| parse(text, DecimalMark::Comma));
    number.map_or(0.0, |number| number.above as f64 / number.below as f64)
}

pub(crate) fn parse(text: &str, mark: DecimalMark) -> Parsed {
    if let Ok(above) = text.parse() {
        return Ok(Fraction { above, below: 1 });
    }
    let text: String = text.trim().chars().map(plain).collect();
    let text = text.strip_prefix(['+', '\'']).unwrap_or(&text);
    // The number may end a sentence.
    let text = text.strip_suffix('.').unwrap_or(text);
    match text.strip_prefix('-').map(|size| unsigned(size, mark)) {
        Some(Ok(size)) if size.above > 0 => Err(NEGATIVE),
        Some(zero_or_faulty) => zero_or_faulty,
        None => unsigned(text, mark),
    }
}

/// The ASCII character that a typographer's one stands for.
fn plain(c: char) -> char {
    match c {
        '！'..='～' => char::from((u32::from(c) - 0xfee0) as u8),
        '−' | '–' => '-',
        '⁄' | '∕' => '/',
        '’' => '\'',
        '×' | '·' => '*',
        _ if c.is_whitespace() => ' ',
        _ => c.to_ascii_lowercase(),
    }
}

fn unsigned(text: &str, mark: DecimalMark) -> Parsed {
    let mut vulgar = VULGAR_FRACTIONS.split(' ').filter(|_| !text.is_empty());
    let spelled = vulgar.find_map(|entry| entry.strip_prefix(text).filter(|rest| rest.len() == 3));
    let text = spelled.unwrap_or(text);
    for (sign, parts) in [('%', 100), ('‰', 1000)] {
        if let Some(number) = text.strip_suffix(sign) {
            return scientific(number, mark)?.times(1, parts);
        }
    }
    // Haskell writes a ratio with %.
    match text.split_once(['/', '%']) {
        Some((above, below)) => match (scientific(above, mark)?, scientific(below, mark)?) {
            (_, Fraction { above: 0, .. }) => Err("divides by zero"),
            (above, below) => above.times(below.below, below.above),
        },
        None => scientific(text, mark),
    }
}

fn scientific(text: &str, mark: DecimalMark) -> Parsed {
    let text = text.trim();
    if let Some(hex) = text.strip_prefix("0x") {
        let above = Weight::from_str_radix(hex, 16).map_err(|_| NOT_A_NUMBER)?;
        return Ok(Fraction::new(above, 1));
    }
    if let Some((rest, exponent)) = text.split_once('^').or(text.split_once("**")) {
        let (factor, base) = rest.split_once(['*', 'x']).unwrap_or(("1", rest));
        let base = base.trim().parse().map_err(|_| NOT_A_NUMBER)?;
        return decimal(factor.trim(), mark)?.times_power(base, exponent);
    }
    match text.split_once('e') {
        Some((factor, exponent)) => decimal(factor, mark)?.times_power(10, exponent),
        None => decimal(text, mark),
    }
}

fn decimal(text: &str, mark: DecimalMark) -> Parsed {
    let (point, grouping) = match mark {
        DecimalMark::Point => ('.', ','),
        DecimalMark::Comma => (',', '.'),
    };
    let (units, decimals) = text.split_once(point).unwrap_or((text, ""));
    let groups: Vec<&str> = units.split([grouping, ' ', '\'', '_']).collect();
    // Groups have three digits, or two before the last as in India.
    let well_grouped = match &groups[..] {
        [first, middle @ .., last] => {
            (1..=3).contains(&first.len())
                && !first.starts_with('0')
                && middle.iter().all(|group| matches!(group.len(), 2 | 3))
                && last.len() == 3
        }
        _ => !units.is_empty() || !decimals.is_empty(),
    };
    let significant = decimals.trim_end_matches('0');
    let digits = format!("0{}{significant}", groups.concat());
    if !well_grouped || !digits.bytes().all(|byte| byte.is_ascii_digit()) {
        return Err(NOT_A_NUMBER);
    }
    let below = (10 as Weight).checked_pow(significant.len() as u32);
    let fraction = digits.parse().ok().zip(below).ok_or(TOO_LONG)?;
    Ok(Fraction::new(fraction.0, fraction.1))
}
