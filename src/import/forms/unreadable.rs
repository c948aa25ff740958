//! Saying what a file is when no RRC can be read from it.

pub(in crate::import) const WHAT_TO_SUPPLY: &str = "Supply SIB1 and RRCSetup or \
    RRCReconfiguration, with their CellGroupConfig decoded, as ASN.1 value notation, JSON (JER) \
    or XER: a gNB's log at debug level has them, and pycrate or asn1c decodes them from bytes";

/// What a text is, given that it holds no message in a form that can be read.
pub(in crate::import) fn diagnose(text: &str) -> &'static str {
    let text = text.to_ascii_lowercase();
    let has = |marks: &[&str]| marks.iter().any(|mark| text.contains(mark));
    if text.trim().is_empty() {
        "the file is empty"
    } else if has(&["<pdml", "<field name=\""]) {
        "this is a Wireshark PDML export, which harqsim cannot read"
    } else if has(&["\"_source\"", "\"nr-rrc.", "\"nr-rrc_"]) {
        "this is a Wireshark JSON export, which harqsim cannot read"
    } else if has(&[
        "radio resource control (rrc)",
        "bytes on wire",
        "[bit length",
    ]) || text.lines().any(is_wireshark_line)
    {
        "this is a Wireshark text export, which harqsim cannot read"
    } else if is_encoded(&text) {
        "this is encoded RRC (hex or base64), which harqsim cannot decode"
    } else if has(&["\"radio\"", "\"sweep\""]) {
        "this is a study or a case, not an RRC dump"
    } else if has(&["cellgroup", "cellconfig", "datatoul", "downlinkslots"]) {
        "this names RRC fields, but holds no whole message in a form that harqsim can read"
    } else {
        "the file holds no RRC message"
    }
}

/// Such as `spCellConfig: setup (1)` or `sCellToAddModList: 2 items`.
fn is_wireshark_line(line: &str) -> bool {
    let ends = [": setup (1)", ": dynamic (1)", ": khz15 (0)", ": khz30 (1)"];
    let line = line.trim_end();
    ends.iter().any(|end| line.ends_with(end)) || line.ends_with("list: 1 item")
}

fn is_encoded(text: &str) -> bool {
    let visible = || text.bytes().filter(u8::is_ascii_alphanumeric);
    let hex = visible().filter(|&letter| letter.is_ascii_hexdigit() || letter == b'x');
    let base64 = |line: &str| {
        let letter = |letter: char| letter.is_ascii_alphanumeric() || "+/=".contains(letter);
        line.trim().chars().all(letter)
    };
    let long = text.lines().next().is_some_and(|line| line.len() >= 40);
    hex.count() * 10 > visible().count() * 8 || (long && text.lines().all(base64))
}
