//! What a logger puts before every line of a message, such as a timestamp.
//!
//! A line that only closes a brace shows the prefix by itself, so no logger's format is built in.

const MAX_PREFIX_BYTES: usize = 200;

/// One line's prefix, which stands for all that differ from it only in numbers and padding.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Prefix<'a>(&'a str);

impl Prefix<'_> {
    /// How many bytes at the start of `line` are the prefix; 0 if it has none.
    pub fn length_in(self, line: &str) -> usize {
        let Some(rest) = self.strip(line) else {
            return 0;
        };
        let splits_a_word = self.0.ends_with(char::is_alphanumeric)
            && rest.starts_with(|next: char| !next.is_whitespace());
        if splits_a_word || rest.trim_start_matches([' ', '\t']).starts_with(',') {
            0
        } else {
            line.len() - rest.len()
        }
    }

    fn strip(self, mut line: &str) -> Option<&str> {
        let digit = |letter: char| letter.is_ascii_digit();
        let mut model = self.0;
        while let Some(next) = model.chars().next() {
            line = line.trim_start_matches([' ', '\t']);
            if digit(next) {
                line = line.strip_prefix(digit)?.trim_start_matches(digit);
                model = model.trim_start_matches(digit);
            } else {
                line = line.strip_prefix(next)?;
                model = &model[next.len_utf8()..];
            }
            model = model.trim_start_matches([' ', '\t']);
        }
        Some(line)
    }
}

/// Finds the prefixes of a text's messages in one pass over it.
pub(super) struct Prefixes<'a> {
    text: &'a str,
    /// The end of the last closing line found, and its prefix.
    ahead: (usize, Prefix<'a>),
}

impl<'a> Prefixes<'a> {
    pub fn new(text: &'a str) -> Self {
        let ahead = (0, Prefix::default());
        Self { text, ahead }
    }

    /// The prefix of the message whose second line starts at `at`.
    pub fn of_lines_from(&mut self, at: usize) -> Prefix<'a> {
        if at >= self.ahead.0 {
            self.ahead = self.next_closing_line(at);
        }
        let prefix = self.ahead.1;
        match prefix.length_in(&self.text[at..]) {
            0 => Prefix::default(),
            _ => prefix,
        }
    }

    fn next_closing_line(&self, mut at: usize) -> (usize, Prefix<'a>) {
        let opening_line = self.text[..at].trim_end_matches('\n').rsplit('\n').next();
        let mut above = opening_line.unwrap_or_default();
        for line in self.text[at..].split_inclusive('\n') {
            at += line.len();
            if line.trim_end().trim_end_matches(',').ends_with('}') && !line.contains('{') {
                let closing = |letter: char| letter.is_whitespace() || "},".contains(letter);
                let prefix = Prefix(line.trim_end_matches(closing).trim_start());
                // In `a 1 }` the text before the brace is content: the line above lacks it.
                let shared = prefix.0.len() <= MAX_PREFIX_BYTES && prefix.length_in(above) > 0;
                return (at, if shared { prefix } else { Prefix::default() });
            }
            if !line.trim().is_empty() {
                above = line;
            }
        }
        (at, Prefix::default())
    }
}
