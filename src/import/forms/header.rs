//! What the text before a block says about it.

/// The text between the previous block and this one.
#[derive(Debug, Clone, Copy)]
pub(in crate::import) struct Header<'a>(pub(super) &'a str);

/// How a gNB's log tells its UEs apart.
#[derive(Debug, Clone)]
pub(in crate::import) struct UeTag {
    /// Only identities of one kind can be compared.
    pub kind: &'static str,
    pub id: String,
}

impl UeTag {
    /// Whether this is `id`, with or without `0x` and leading zeros.
    pub fn is(&self, id: &str) -> bool {
        number(id).is_some_and(|id| number(&self.id) == Some(id))
    }
}

fn number(id: &str) -> Option<u64> {
    // "UE add" is prose.
    let has_digit = id.contains(|letter: char| letter.is_ascii_digit());
    let number = u64::from_str_radix(id.trim_start_matches("0x"), 16).ok();
    number.filter(|_| has_digit)
}

impl<'a> Header<'a> {
    /// The word that names the block, as in `spCellConfig {` or `value SIB1 ::= {`.
    pub(super) fn label(self) -> &'a str {
        let punctuation = |letter: char| letter.is_whitespace() || ":=\"[".contains(letter);
        let mut words = self.0.trim_end_matches(punctuation).rsplit(is_separator);
        words.next().unwrap_or_default()
    }

    /// The UE in the line that introduces the block.
    pub fn ue(self) -> Option<UeTag> {
        let line = self.line()?.to_ascii_lowercase();
        let words = line.split(is_separator).filter(|word| !word.is_empty());
        let words: Vec<_> = words.take(40).collect();
        let after = |keys: &[&str]| {
            let mut pairs = words.array_windows();
            pairs.find_map(|[key, id]| (keys.contains(key) && number(id).is_some()).then_some(*id))
        };
        // Amarisoft: `[RRC] DL <UE> <cell> <channel>`.
        let column = words.array_windows().find_map(|[layer, way, id]| {
            ([*layer, *way] == ["rrc", "dl"] && number(id).is_some()).then_some(*id)
        });
        let (kind, id) = match after(&["ue", "ue_id", "ue-id", "ueid", "ue_index"]).or(column) {
            Some(id) => ("UE", id),
            None => ("RNTI", after(&["rnti", "c-rnti", "crnti"])?),
        };
        let id = id.to_owned();
        Some(UeTag { kind, id })
    }

    /// The block's own line if it has words, or else the last one that is neither indented nor
    /// a row of a hex dump.
    fn line(self) -> Option<&'a str> {
        let mut lines = self.0.rsplit('\n');
        let own = lines
            .next()
            .filter(|line| line.contains(char::is_alphabetic));
        let introduces = |line: &&str| {
            line.starts_with(|first: char| !first.is_whitespace()) && !ends_in_hex_dump(line)
        };
        own.or_else(|| lines.find(introduces))
    }
}

/// Whether the last line of `text` is a row such as `0010:  7b 00 40  {.@`, whose column of
/// characters may show any bracket.
pub(super) fn ends_in_hex_dump(text: &str) -> bool {
    const LONGEST_ROW: usize = 120;
    let tail = &text.as_bytes()[text.len().saturating_sub(LONGEST_ROW)..];
    let line = tail
        .rsplit(|&byte| byte == b'\n')
        .next()
        .unwrap_or_default();
    let is_hex =
        |word: &[u8], length| word.len() == length && word.iter().all(u8::is_ascii_hexdigit);
    let words = || {
        line.split(u8::is_ascii_whitespace)
            .filter(|word| !word.is_empty())
    };
    words().zip(words().skip(1)).any(|(offset, byte)| {
        offset
            .strip_suffix(b":")
            .is_some_and(|offset| is_hex(offset, 4))
            && is_hex(byte, 2)
    })
}

fn is_separator(letter: char) -> bool {
    !letter.is_alphanumeric() && !"-_".contains(letter)
}
