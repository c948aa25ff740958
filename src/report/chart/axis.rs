//! An axis: its range, its scale and its ticks.

use super::Reading;
use crate::report::text::Number;
use crate::study::Scale;

#[derive(Debug, Clone, PartialEq)]
pub(in crate::report) struct Axis {
    pub label: String,
    pub log: bool,
    low: f64,
    high: f64,
    /// Ticks that are used if they fit; the only ones of an axis of categories.
    named: Vec<(f64, String)>,
    categories: bool,
}

#[derive(Debug, Clone, PartialEq)]
pub(super) struct Tick {
    /// From 0 at the low end to 1 at the high end.
    pub share: f64,
    /// Empty for a minor tick.
    pub label: String,
}

/// What an axis has to show, and what the user asked of it.
#[derive(Debug, Clone)]
pub(in crate::report) struct Spread {
    pub label: String,
    pub readings: Vec<Reading>,
    pub scale: Scale,
    pub range: [Option<f64>; 2],
}

impl Spread {
    /// The least and greatest value; on a log axis an upper bound stands in for a zero.
    fn extent(&self, log: bool) -> Option<(f64, f64)> {
        let shown = self
            .readings
            .iter()
            .map(|r| r.bound().filter(|_| log).unwrap_or(r.value));
        extent(shown.filter(|&value| !log || value > 0.0))
    }

    /// The scale that the user chose, or else the one that `suits_log` and the range allow.
    fn is_log(&self, suits_log: bool) -> bool {
        match self.scale {
            Scale::Auto => suits_log && self.range.iter().flatten().all(|&end| end > 0.0),
            scale => scale == Scale::Log,
        }
    }

    /// The user's ends take the place of the data's, and the range stays the right way round.
    fn axis(self, log: bool, (low, high): (f64, f64)) -> Axis {
        let step = |from: f64, sign: f64| {
            if log {
                from * 10_f64.powf(sign)
            } else {
                from + sign * from.abs().max(1.0)
            }
        };
        let (low, high) = match self.range {
            [Some(low), Some(high)] => (low, high),
            [Some(low), None] => (low, if high > low { high } else { step(low, 1.0) }),
            [None, Some(high)] => (if low < high { low } else { step(high, -1.0) }, high),
            [None, None] if low < high => (low, high),
            [None, None] => (step(low, -1.0), step(high, 1.0)),
        };
        Axis {
            label: self.label,
            log,
            low,
            high,
            named: Vec::new(),
            categories: false,
        }
    }

    /// An axis for the values of a sweep, with ticks at `named` if they fit.
    pub fn swept(self, named: Vec<(f64, String)>) -> Axis {
        let values: Vec<f64> = self.readings.iter().map(|reading| reading.value).collect();
        let log = self.is_log(Self::is_geometric(&values));
        let range = padded(self.extent(log).unwrap_or((0.1, 1.0)), log, 0.035);
        Axis {
            named,
            ..self.axis(log, range)
        }
    }

    /// Whether a log axis spaces these values more evenly than a linear one.
    pub fn is_geometric(values: &[f64]) -> bool {
        let Some((low, high)) = extent(values.iter().copied()).filter(|&(low, _)| low > 0.0) else {
            return false;
        };
        let widest_gap = |place: fn(f64) -> f64| {
            let mut places: Vec<f64> = values.iter().copied().map(place).collect();
            places.sort_by(f64::total_cmp);
            let widest = places
                .array_windows()
                .map(|[a, b]| b - a)
                .fold(0.0, f64::max);
            widest / (place(high) - place(low))
        };
        match values.len() {
            2 => high >= 9.9 * low && high < 1.0,
            _ => high >= 7.9 * low && widest_gap(f64::ln) < widest_gap(|value| value),
        }
    }

    /// An axis for measured values. Error rates get a log scale much sooner than amounts do.
    pub fn measured(self, is_error_rate: bool) -> Axis {
        let has_zero = self
            .readings
            .iter()
            .any(|r| r.value <= 0.0 && r.bound().is_none());
        let has_bound = self.readings.iter().any(|r| r.bound().is_some());
        let suits_log = self
            .extent(true)
            .is_some_and(|(low, high)| match is_error_rate {
                true => has_bound || low < 0.01 || high > 10.0 * low,
                false => !has_zero && !has_bound && high > 100.0 * low,
            });
        let log = self.is_log(suits_log);
        let (low, high) = self.extent(log).unwrap_or((0.1, 1.0));
        let ends = self
            .readings
            .iter()
            .filter_map(|r| r.interval)
            .flat_map(|(low, high)| [low, high]);
        let ends = ends.filter(|&end| !log || end > 0.0).chain([low, high]);
        let (lowest, highest) = extent(ends).unwrap_or((low, high));
        let range = if log {
            // One wide interval must not squeeze every curve; a bound needs room for its arrow.
            let arrow = if has_bound {
                (10.0 * high / low).powf(0.11)
            } else {
                1.0
            };
            let bounds = self
                .readings
                .iter()
                .filter_map(|r| r.bound())
                .map(|bound| bound / arrow);
            decades(
                bounds.fold(lowest.max(low / 3.0), f64::min),
                highest.min(high * 10.0),
            )
        } else {
            round_range(lowest, highest, is_error_rate)
        };
        self.axis(log, range)
    }
}

fn extent(values: impl Iterator<Item = f64>) -> Option<(f64, f64)> {
    let ranges = values
        .filter(|value| value.abs() < 1e100)
        .map(|value| (value, value));
    ranges.reduce(|(low, high), (value, _)| (low.min(value), high.max(value)))
}

fn padded((low, high): (f64, f64), log: bool, share: f64) -> (f64, f64) {
    if log {
        let factor = (high / low).powf(share);
        (low / factor, high * factor)
    } else {
        (low - share * (high - low), high + share * (high - low))
    }
}

/// Whole decades. An end just past a power of ten gets a margin instead of an empty decade.
fn decades(low: f64, high: f64) -> (f64, f64) {
    let (low, high) = (low.log10().max(-300.0), high.log10().max(-300.0));
    let margin = 0.035 * (high - low).max(1.0);
    let outwards = |end: f64| match end - end.floor() < 0.12 {
        true => end + margin,
        false => end.ceil().max(end + margin / 2.0),
    };
    let (bottom, top) = (-outwards(-low), outwards(high));
    let (bottom, top) = if top - bottom < 1.0 {
        (low.floor(), high.floor() + 1.0)
    } else {
        (bottom, top)
    };
    (10_f64.powf(bottom), 10_f64.powf(top))
}

/// Ends at round numbers, from zero unless that would hide the differences.
fn round_range(low: f64, high: f64, from_zero: bool) -> (f64, f64) {
    if low == 0.0 && high == 0.0 {
        return (0.0, 1.0);
    }
    let from_zero = low >= 0.0 && (from_zero || low < 0.4 * high || low == high);
    let (below, above) = padded((if from_zero { 0.0 } else { low }, high), false, 0.03);
    let below = if from_zero { 0.0 } else { below };
    let step = round_step((above - below) / 10.0);
    ((below / step).floor() * step, (above / step).ceil() * step)
}

/// The least of 1, 2 or 5 times a power of ten that is at least `least`.
fn round_step(least: f64) -> f64 {
    let power = 10_f64.powf(least.log10().floor());
    let steps = [1.0, 2.0, 5.0].map(|digit| digit * power);
    steps
        .into_iter()
        .find(|&step| step >= least * (1.0 - 1e-9))
        .unwrap_or(10.0 * power)
}

impl Axis {
    /// The n-th category stands at the value n.
    pub fn of_categories(label: String, names: Vec<String>) -> Self {
        let (low, high) = (-0.5, names.len().max(1) as f64 - 0.5);
        let named = (0..).map(f64::from).zip(names).collect();
        Self {
            label,
            log: false,
            low,
            high,
            named,
            categories: true,
        }
    }

    pub(super) fn categories(&self) -> Option<Vec<&str>> {
        self.categories
            .then(|| self.named.iter().map(|(_, name)| name.as_str()).collect())
    }

    pub fn holds(&self, value: f64) -> bool {
        (-1e-6..=1.0 + 1e-6).contains(&self.share(value))
    }

    /// Where a value stands, from 0 to 1 within the range. Zero on a log axis is far below it.
    pub(super) fn share(&self, value: f64) -> f64 {
        let place = |value: f64| {
            if self.log {
                value.max(f64::MIN_POSITIVE).ln()
            } else {
                value
            }
        };
        (place(value) - place(self.low)) / (place(self.high) - place(self.low))
    }

    /// The densest ticks whose labels, each taking `room`, stay apart on an axis of this length.
    pub(super) fn ticks(&self, length: f64, room: impl Fn(&str) -> f64) -> Vec<Tick> {
        let named = self.placed(self.named.iter().cloned());
        if self.categories {
            return named;
        }
        let fits = |ticks: &Vec<Tick>| {
            let labelled: Vec<&Tick> = ticks.iter().filter(|tick| !tick.label.is_empty()).collect();
            let apart = |[a, b]: &[&Tick; 2]| {
                (b.share - a.share) * length >= (room(&a.label) + room(&b.label)) / 2.0
            };
            labelled.len() >= 2 && labelled.array_windows().all(apart)
        };
        let powers = [1, 2, 3, 4, 5, 10, 20, 50, 100]
            .into_iter()
            .map(|stride| self.powers(stride, length));
        let digits = [[1.0, 2.0, 5.0].as_slice(), &[1.0, 3.0]]
            .into_iter()
            .map(|digits| self.digits(digits));
        let linear = [10.0, 7.0, 5.0, 3.0, 2.0]
            .into_iter()
            .map(|count| self.linear(count));
        std::iter::once(named)
            .chain(powers.chain(digits).take_while(|_| self.log))
            .chain(linear)
            .find(fits)
            .unwrap_or_else(|| self.linear(2.0))
    }

    fn placed(&self, ticks: impl Iterator<Item = (f64, String)>) -> Vec<Tick> {
        let ticks = ticks.filter(|(value, _)| self.holds(*value));
        let mut ticks: Vec<Tick> = ticks
            .map(|(value, label)| Tick {
                share: self.share(value),
                label,
            })
            .collect();
        ticks.sort_by(|a, b| a.share.total_cmp(&b.share));
        ticks
    }

    /// Each digit from 1 to `last` times each power of ten in the range.
    fn multiples(&self, last: u8) -> impl Iterator<Item = (f64, i32)> {
        let exponent = |value: f64| value.log10().clamp(-320.0, 320.0).floor() as i32;
        let exponents = exponent(self.low)..=exponent(self.high) + 1;
        exponents
            .flat_map(move |exponent| (1..=last).map(move |digit| (f64::from(digit), exponent)))
    }

    fn powers(&self, stride: i32, length: f64) -> Vec<Tick> {
        let decade = length / (self.high.log10() - self.low.log10());
        let tick = |(digit, exponent): (f64, i32)| {
            let label = match digit == 1.0 && exponent % stride == 0 {
                true => Number {
                    digits: "1".to_owned(),
                    exponent: Some(exponent),
                }
                .printed(),
                false => String::new(),
            };
            (digit * 10_f64.powi(exponent), label)
        };
        self.placed(self.multiples(if decade >= 26.0 { 9 } else { 1 }).map(tick))
    }

    /// For a log axis of about a decade.
    fn digits(&self, labelled: &[f64]) -> Vec<Tick> {
        self.placed(self.multiples(9).map(|(digit, exponent)| {
            let value = digit * 10_f64.powi(exponent);
            let label = labelled
                .contains(&digit)
                .then(|| Number::chosen(value, 3).printed());
            (value, label.unwrap_or_default())
        }))
    }

    fn linear(&self, most_steps: f64) -> Vec<Tick> {
        let step = round_step((self.high - self.low) / most_steps);
        let step = if self.named.is_empty() {
            step
        } else {
            step.max(1.0)
        };
        let decimals = (-step.log10() - 1e-9).ceil().clamp(0.0, 15.0) as usize;
        let largest = self.low.abs().max(self.high.abs());
        let label = |value: f64| match (1e-3..1e6).contains(&largest) {
            true => format!("{value:.decimals$}").replace('-', "−"),
            false => Number::chosen(value, 8).printed(),
        };
        let first = (self.low / step).floor();
        // Adding zero turns a negative zero into a positive one.
        let values = (0..14).map(|index| (first + f64::from(index)) * step + 0.0);
        self.placed(values.map(|value| (value, label(value))))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn spread(values: &[f64]) -> Spread {
        let readings = values.iter().copied().map(Reading::exact).collect();
        Spread {
            label: String::new(),
            readings,
            scale: Scale::Auto,
            range: [None; 2],
        }
    }

    fn labels(axis: &Axis, length: f64) -> String {
        let ticks = axis
            .ticks(length, |_| 14.0)
            .into_iter()
            .map(|tick| tick.label);
        ticks
            .filter(|label| !label.is_empty())
            .collect::<Vec<_>>()
            .join(" ")
    }

    #[test]
    fn error_rates_span_whole_decades_and_thin_their_labels_to_fit() {
        let axis = spread(&[1.3e-11, 2e-3]).measured(true);
        assert_eq!(
            labels(&axis, 200.0),
            "10⁻¹¹ 10⁻¹⁰ 10⁻⁹ 10⁻⁸ 10⁻⁷ 10⁻⁶ 10⁻⁵ 10⁻⁴ 10⁻³ 10⁻²"
        );
        assert_eq!(labels(&axis, 90.0), "10⁻¹⁰ 10⁻⁸ 10⁻⁶ 10⁻⁴ 10⁻²");
    }

    #[test]
    fn amounts_get_round_linear_ticks() {
        assert_eq!(
            labels(&spread(&[2.0, 15.2]).measured(false), 100.0),
            "0 5 10 15"
        );
        assert_eq!(
            labels(&spread(&[0.81, 0.89]).measured(false), 100.0),
            "0.80 0.82 0.84 0.86 0.88 0.90"
        );
    }

    #[test]
    fn a_sweep_gets_the_scale_that_spaces_it_evenly() {
        assert!(Spread::is_geometric(&[0.001, 0.003, 0.01, 0.1]));
        assert!(Spread::is_geometric(&[1.0, 2.0, 4.0, 8.0]));
        assert!(!Spread::is_geometric(&[0.01, 0.04, 0.07, 0.1]));
        assert!(!Spread::is_geometric(&[0.0, 0.01, 0.1]));
    }
}
