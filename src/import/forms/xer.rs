//! XER, the XML encoding of ASN.1.
//!
//! In a log it is not well-formed XML: every line may carry a prefix, other lines come between,
//! and asn1c prints tags such as `<OCTET STRING (SIZE(3))>`. So text counts only inside an element
//! that holds no other.

use super::{Builder, CUT_SHORT, Stop};
use crate::import::tree::{Node, Result};

#[derive(PartialEq, Eq)]
enum Kind {
    Open,
    Close,
    Empty,
}

struct Tag<'a> {
    kind: Kind,
    name: &'a str,
    length: usize,
}

/// The tag at the start of `text`, without its namespace and attributes.
fn tag(text: &str) -> Option<Tag<'_>> {
    let rest = text.strip_prefix('<')?;
    let (inside, after) = rest.split_at(rest.find(['<', '>'])?);
    let (kind, body) = match (inside.strip_prefix('/'), inside.strip_suffix('/')) {
        (Some(body), _) => (Kind::Close, body),
        (None, Some(body)) => (Kind::Empty, body),
        (None, None) => (Kind::Open, inside),
    };
    let name = body.split(char::is_whitespace).next()?.rsplit(':').next()?;
    let length = inside.len() + 2;
    let is_tag = after.starts_with('>') && name.starts_with(char::is_alphabetic);
    is_tag.then_some(Tag { kind, name, length })
}

/// Whether `text` starts with an element that holds others, unlike the `<none>` in a log's prose.
pub(super) fn starts(text: &str) -> bool {
    tag(text).is_some_and(|tag| {
        let after = text[tag.length..].trim_start_matches([' ', '\t', '\r']);
        tag.kind == Kind::Open && (after.is_empty() || after.starts_with(['\n', '<']))
    })
}

/// Parses the element that starts at `at`.
pub(super) fn parse<'a>(text: &'a str, mut at: usize, tree: &mut Builder<'a>) -> Result<Stop> {
    // Where the text of the innermost element starts, for as long as it holds no element.
    let mut content = None;
    loop {
        let Some(offset) = text[at..].find(['<', '{']) else {
            return Ok((text.len(), Some(CUT_SHORT)));
        };
        at += offset;
        let rest = &text[at..];
        if rest.starts_with('{') {
            return Ok((at, Some("text in another form interrupts the message")));
        }
        if rest.starts_with("<!--") {
            add_values(text, content.unwrap_or(at), at, tree)?;
            at += rest.find("-->").map_or(rest.len(), |end| end + 3);
            content = content.and(Some(at));
            continue;
        }
        let Some(Tag { kind, name, length }) = tag(rest) else {
            at += 1;
            continue;
        };
        if kind == Kind::Close {
            let innermost = tree.open.last();
            if !innermost.is_some_and(|node| node.word.eq_ignore_ascii_case(name)) {
                return Ok((at, Some("this closing tag does not match the open one")));
            }
            add_values(text, content.unwrap_or(at), at, tree)?;
        } else {
            tree.open(Node::new(name, at))?;
        }
        at += length;
        content = (kind == Kind::Open).then_some(at);
        if kind != Kind::Open {
            tree.close();
        }
        if tree.open.is_empty() {
            return Ok((at, None));
        }
    }
}

/// Adds the words of `text[start..end]` as leaves.
fn add_values<'a>(text: &'a str, start: usize, end: usize, tree: &mut Builder<'a>) -> Result<()> {
    let content = &text[start..end];
    // A value on lines of its own leaves the log's prefix alone before the closing tag.
    let prefix_words = match content.rsplit_once('\n') {
        Some((_, last_line)) => last_line.split_whitespace().count(),
        None => 0,
    };
    for (index, line) in content.lines().enumerate() {
        let skipped = if index == 0 { 0 } else { prefix_words };
        for word in line.split_whitespace().skip(skipped) {
            tree.open(Node::new(word, start))?;
            tree.close();
        }
    }
    Ok(())
}
