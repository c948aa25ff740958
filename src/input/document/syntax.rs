//! The JSON dialect that is accepted, and advice for what falls outside it.

use std::borrow::Cow;

use jsonc_parser::errors::{ParseError, ParseErrorKind};
use jsonc_parser::tokens::Token;
use jsonc_parser::{CollectOptions, ParseOptions, Scanner, ScannerOptions, ast, parse_to_ast};

use crate::input::excerpt;

/// Lists and objects may stand inside each other this deep.
pub(super) const NESTING_LIMIT: usize = 64;

/// A syntax error at a byte offset.
pub(super) struct Fault {
    pub offset: usize,
    pub problem: String,
}

impl Fault {
    fn new(offset: usize, problem: impl Into<String>) -> Self {
        let problem = problem.into();
        Self { offset, problem }
    }
}

/// Checks what must be checked before the recursive parser runs, and puts `True`, `FALSE` and
/// `Null` into lower case. Offsets stay as they were.
pub(super) fn prepare(text: &str) -> Result<Cow<'_, str>, Fault> {
    let options = ScannerOptions::default();
    let mut prepared = Cow::Borrowed(text);
    let mut scanner = Scanner::new(text, &options);
    let (mut base, mut depth) = (0, 0_usize);
    loop {
        let token = scanner.scan();
        let start = base + scanner.token_start();
        match token {
            Ok(None) => return Ok(prepared),
            Ok(Some(Token::OpenBrace | Token::OpenBracket)) if depth == NESTING_LIMIT => {
                let problem = format!("nested deeper than the limit of {NESTING_LIMIT} levels");
                return Err(Fault::new(start, problem));
            }
            Ok(Some(Token::OpenBrace | Token::OpenBracket)) => depth += 1,
            Ok(Some(Token::CloseBrace | Token::CloseBracket)) => depth = depth.saturating_sub(1),
            Ok(Some(Token::String(_))) => {
                let written = text.get(start..base + scanner.token_end());
                if written.is_some_and(|written| written.contains('\n')) {
                    return Err(Fault::new(start, "a quote on this line is not closed"));
                }
            }
            Ok(Some(Token::Word(_))) | Err(_) => {
                let word = word_at(text, start);
                let mut keywords = ["true", "false", "null"].into_iter();
                let Some(keyword) = keywords.find(|k| k.eq_ignore_ascii_case(word)) else {
                    // The parser stops here too, and says why.
                    return Ok(prepared);
                };
                base = start + keyword.len();
                prepared.to_mut()[start..base].make_ascii_lowercase();
                scanner = Scanner::new(&text[base..], &options);
            }
            Ok(Some(_)) => {}
        }
    }
}

pub(super) fn parse(text: &str) -> Result<ast::Value<'_>, Fault> {
    let options = ParseOptions {
        allow_comments: true,
        allow_trailing_commas: true,
        allow_unary_plus_numbers: true,
        allow_bare_decimal_point_numbers: true,
        allow_loose_object_property_names: false,
        allow_missing_commas: false,
        allow_single_quoted_strings: false,
        allow_hexadecimal_numbers: false,
        allow_non_finite_numbers: false,
        allow_extended_string_escapes: false,
    };
    let parsed = parse_to_ast(text, &CollectOptions::default(), &options)
        .map_err(|error| Fault::new(error.range().start, explain(&error, text)))?;
    let empty = || Fault::new(0, "it is empty; expected a JSON object, at least {}");
    parsed.value.ok_or_else(empty)
}

fn word_at(text: &str, offset: usize) -> &str {
    let mut words = text
        .get(offset..)
        .unwrap_or_default()
        .split(|c: char| !c.is_alphanumeric() && !"_-".contains(c));
    words.next().unwrap_or_default()
}

fn explain(error: &ParseError, text: &str) -> String {
    use ParseErrorKind as Kind;
    let offset = error.range().start;
    let (before, after) = text.split_at_checked(offset).unwrap_or_default();
    let digit = |c: char| c.is_ascii_digit();
    let word = excerpt(word_at(text, offset));
    let advice = match (error.kind(), after.chars().next().unwrap_or(' ')) {
        (Kind::UnterminatedObject, _) => "this { is never closed",
        (Kind::UnterminatedArray, _) => "this [ is never closed",
        (Kind::UnterminatedCommentBlock, _) => "this /* is never closed",
        (Kind::String(_), '\\') => "a \\ in text must be doubled; in a path, / does as well",
        (Kind::MultipleRootJsonValues, _) => "more follows the end; check the { } around it all",
        (Kind::ExpectedComma, '0'..='9') if before.ends_with('0') => {
            "a number cannot start with 0; drop the 0, or put text in quotes"
        }
        (Kind::ExpectedComma, _) => "a comma is missing",
        (Kind::ExpectedColonAfterObjectKey, _) => "a colon is missing after the key",
        (_, '“' | '”' | '„' | '‘' | '’' | '\'') => "use straight double quotes (\")",
        (_, '`') => "remove the ``` lines around the JSON",
        _ if ["NaN", "Infinity", "-Infinity"].contains(&word.as_str()) => "a number must be finite",
        (_, '#') => "a comment starts with //",
        (_, '%') => "put a percentage in quotes, as in \"5%\"",
        (_, '0'..='9') if before.strip_suffix(',').is_some_and(|b| b.ends_with(digit)) => {
            "write numbers with a decimal point and no commas, as in 0.5 and 20000"
        }
        (_, first) if first.is_alphabetic() => {
            return format!("unexpected {word}; keys and text stand in double quotes: \"{word}\"");
        }
        (Kind::UnexpectedToken | Kind::UnexpectedTokenInObject, first) => {
            return format!("unexpected {first:?} in column {}", error.column_display());
        }
        (kind, _) => {
            let cause = excerpt(&kind.to_string().to_lowercase());
            return format!("{cause} (column {})", error.column_display());
        }
    };
    advice.to_owned()
}
