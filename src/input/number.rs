//! Numbers as people type them: decimal commas, grouped digits and percentages.

/// A number found in text, with the decimal mark and digit groups settled.
#[derive(Debug, Clone, PartialEq)]
pub(super) struct Numeral {
    /// In Rust's syntax, without the exponent.
    mantissa: String,
    exponent: i32,
    /// The decimal mark, if it has one.
    pub mark: Option<char>,
    /// Whether that mark could also be a thousands separator, as in `1,500` and `1.500`.
    pub could_be_grouped: bool,
    /// Whether a `%` follows.
    pub percent: bool,
}

/// Marks that only ever group digits.
const GROUP_MARKS: [char; 7] = [' ', '\u{A0}', '\u{2009}', '\u{202F}', '_', '\'', '’'];

impl Numeral {
    /// `None` unless the text is one finite number.
    pub fn parse(text: &str) -> Option<Self> {
        let text: String = text.trim().chars().map(as_ascii).collect();
        let (text, percent) = match text.strip_suffix('%') {
            Some(rest) => (rest.trim_end(), true),
            None => (text.as_str(), false),
        };
        let (digits, exponent) = match text.split_once(['e', 'E']) {
            Some((digits, exponent)) => (digits, Some(exponent.parse::<i16>().ok()?)),
            None => (text, None),
        };
        let (sign, digits) = match digits.strip_prefix('-') {
            Some(rest) => ("-", rest),
            None => ("", digits.strip_prefix('+').unwrap_or(digits)),
        };
        let last_mark = digits.chars().rfind(|c| ['.', ','].contains(c));
        let mark = last_mark.filter(|&mark| digits.matches(mark).count() == 1);
        let (whole, fraction) = mark
            .and_then(|m| digits.split_once(m))
            .unwrap_or((digits, ""));
        let could_be_grouped =
            mark.is_some() && exponent.is_none() && leads_groups(whole) && fraction.len() == 3;
        let whole = ungrouped(whole)?;
        if !all_digits(fraction) || (whole.is_empty() && fraction.is_empty()) {
            return None;
        }
        let numeral = Self {
            mantissa: match fraction {
                "" => format!("{sign}{whole}"),
                _ => format!("{sign}{whole}.{fraction}"),
            },
            exponent: exponent.unwrap_or(0).into(),
            mark,
            could_be_grouped,
            percent,
        };
        numeral.value().is_finite().then_some(numeral)
    }

    /// The value; `0.7%` gives the very same bits as `0.007`, which a division would not.
    pub fn value(&self) -> f64 {
        let exponent = self.exponent - if self.percent { 2 } else { 0 };
        let text = format!("{}e{exponent}", self.mantissa);
        text.parse().unwrap_or(f64::NAN)
    }

    /// The exact value, if it is written in digits alone.
    pub fn integer(&self) -> Option<i128> {
        let plain = self.exponent == 0 && !self.percent;
        self.mantissa.parse().ok().filter(|_| plain)
    }

    /// Whether nothing in the number itself tells what its comma means.
    pub fn has_doubtful_comma(&self) -> bool {
        self.could_be_grouped && self.mark == Some(',')
    }

    /// Why a number whose mark [could group digits](Self::could_be_grouped) is refused.
    pub fn ambiguity(&self) -> String {
        let (decimal, grouped) = (&self.mantissa, self.mantissa.replace('.', ""));
        let written = decimal.replace('.', &self.mark.unwrap_or('.').to_string());
        let decimal = decimal.trim_end_matches('0').trim_end_matches('.');
        format!("\"{written}\" could mean {decimal} or {grouped}; write the one that is meant")
    }
}

/// The ASCII character behind a typographic minus, or behind a full-width form from a CJK keyboard.
pub(super) fn as_ascii(character: char) -> char {
    match character {
        '−' | '–' => '-',
        '！'..='～' => char::from((u32::from(character) - 0xFEE0) as u8),
        _ => character,
    }
}

fn all_digits(text: &str) -> bool {
    text.bytes().all(|byte| byte.is_ascii_digit())
}

fn leads_groups(digits: &str) -> bool {
    (1..=3).contains(&digits.len()) && all_digits(digits) && !digits.starts_with('0')
}

/// The digits of a whole number, which may stand in groups of three.
fn ungrouped(text: &str) -> Option<String> {
    let Some(mark) = text.chars().find(|c| !c.is_ascii_digit()) else {
        return Some(text.to_owned());
    };
    let mut groups = text.split(mark);
    let grouped = (GROUP_MARKS.contains(&mark) || ['.', ','].contains(&mark))
        && groups.next().is_some_and(leads_groups)
        && groups.all(|group| group.len() == 3 && all_digits(group));
    grouped.then(|| text.replace(mark, ""))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn typed_forms_give_the_bits_of_the_plain_number() {
        for (text, value) in [
            (" 5 ", 5.0),
            ("+.5", 0.5),
            ("−2,5", -2.5),
            ("0,001", 0.001),
            ("－４．５", -4.5),
            ("1,00E-03", 0.001),
            ("0.7%", 0.007),
            ("1,1 %", 0.011),
            ("1 000 000", 1e6),
            ("1,000,000", 1e6),
            ("1.234,5", 1234.5),
            ("1,234.5", 1234.5),
        ] {
            let numeral = Numeral::parse(text).unwrap();
            assert_eq!(numeral.value(), value, "{text}");
            assert!(!numeral.has_doubtful_comma(), "{text}");
        }
    }

    #[test]
    fn other_text_is_no_number() {
        for text in [
            "", ".", "-", "%", "e5", "1e", "NaN", "inf", "1e999", "0x10", "1,2,3", "1 2", "--1",
            "1.2.3", "5%%",
        ] {
            assert_eq!(Numeral::parse(text), None, "{text}");
        }
    }

    #[test]
    fn a_comma_before_three_digits_is_doubtful() {
        let numeral = Numeral::parse("1,500").unwrap();
        assert!(numeral.has_doubtful_comma());
        assert!(
            numeral
                .ambiguity()
                .starts_with("\"1,500\" could mean 1.5 or 1500")
        );
    }
}
