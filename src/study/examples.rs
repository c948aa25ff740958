//! The studies and cases in `configs/`, built into the program.

use crate::error::Error;
use crate::input::{Document, closest};

/// Each file's path under `configs/` without `.json`, and its text.
const EXAMPLES: &[(&str, &str)] = include!(concat!(env!("OUT_DIR"), "/examples.rs"));

/// Each example's name and title. A case has no title, so its opening comment stands in.
pub(crate) fn list() -> impl Iterator<Item = (&'static str, String)> {
    EXAMPLES.iter().map(|&(name, text)| {
        let document = Document::parse(name, text).ok();
        let title = document
            .as_ref()
            .and_then(|document| document.value()["title"].as_str());
        let comment = text.lines().find_map(|line| line.trim().strip_prefix("//"));
        (
            name,
            title.or(comment).unwrap_or_default().trim().to_owned(),
        )
    })
}

pub(crate) fn text(name: &str) -> Result<&'static str, Error> {
    let wanted = name
        .trim_start_matches("configs/")
        .trim_end_matches(".json");
    let found = EXAMPLES.iter().find(|&&(name, _)| name == wanted);
    found.map(|&(_, text)| text).ok_or_else(|| {
        let meant = closest(wanted, EXAMPLES.iter().map(|&(name, _)| name));
        let advice = meant.map_or("`harqsim examples` lists them".to_owned(), |name| {
            format!("did you mean {name}?")
        });
        Error::input(format!("there is no example {name:?}; {advice}"))
    })
}
