//! `report.html`: one page that needs no other file, no script and no network.

use super::draw::Drawing;
use super::tables::{Section, Table};
use super::text::{PARTIAL_NOTICE, counted, distinct, plain, raised_runs};
use super::view::{View, what_if_note};

const STYLE: &str = include_str!("page.css");
const MOST_WARNINGS: usize = 50;

/// A drawing and the words under it.
pub(super) struct Figure {
    pub drawing: Drawing,
    pub caption: String,
}

pub(super) struct Page<'a> {
    pub view: &'a View<'a>,
    pub plots: &'a [Figure],
    /// What is missing from the plots.
    pub notes: &'a [String],
    pub sections: &'a [Section],
    pub failure: Option<&'a Figure>,
}

impl Page<'_> {
    pub fn html(&self) -> String {
        let results = self.view.results;
        let mut parts: Vec<(&str, &str, String)> = Vec::new();
        let notes = self.notes.iter().map(|note| paragraph("note", note));
        parts.push((
            "plots",
            "Plots",
            self.plots.iter().map(figure).chain(notes).collect(),
        ));
        let mut number = 0;
        for section in self.sections {
            let numbered = |one| {
                number += 1;
                table(number, one)
            };
            let tables: String = section.tables.iter().map(numbered).collect();
            parts.push((section.name, section.heading, tables));
        }
        parts.push((
            "failure",
            "A failing occasion",
            self.failure.map(figure).unwrap_or_default(),
        ));
        parts.push(("reproduce", "To reproduce", self.reproduction()));
        parts.retain(|(_, _, body)| !body.is_empty());

        let title = Some(self.view.title()).filter(|title| !title.is_empty());
        let title = escape(title.as_deref().unwrap_or("harqsim report"));
        let points = counted(results.points.len(), "point");
        let about = paragraph(
            "about",
            &format!(
                "harqsim {}, seed {}, {points}",
                plain(&results.program_version),
                results.seed
            ),
        );
        let notices: String = self
            .notices()
            .iter()
            .map(|notice| paragraph("notice", notice))
            .collect();
        let links: String = parts
            .iter()
            .map(|(id, heading, _)| format!("<a href=\"#{id}\">{heading}</a>\n"))
            .collect();
        let body: String = parts
            .iter()
            .map(|(id, heading, body)| format!("<h2 id=\"{id}\">{heading}</h2>\n{body}"))
            .collect();
        format!(
            "<!DOCTYPE html>\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\"/>\n\
             <meta name=\"viewport\" content=\"width=device-width, initial-scale=1\"/>\n\
             <title>{title}</title>\n<style>\n{STYLE}</style>\n</head>\n<body>\n\
             <h1>{title}</h1>\n{about}<nav>\n{links}</nav>\n{notices}{body}</body>\n</html>\n"
        )
    }

    fn notices(&self) -> Vec<String> {
        let points = &self.view.results.points;
        let warnings = distinct(points.iter().flat_map(|point| &point.warnings));
        let warning = |text: &&String| {
            let mut affected = points.iter().filter(|point| point.warnings.contains(text));
            let first = affected
                .next()
                .map(|point| self.view.describe_point(point))
                .unwrap_or_default();
            let place = match affected.count() {
                others if others + 1 == points.len() => String::new(),
                0 => format!(" ({first})"),
                others => format!(" ({first}, and {})", counted(others, "other point")),
            };
            format!("Warning{place}: {}", plain(text))
        };
        let more = warnings.len().saturating_sub(MOST_WARNINGS);
        let more =
            (more > 0).then(|| format!("results.json has {}.", counted(more, "more warning")));
        let partial = self.view.results.partial.then(|| PARTIAL_NOTICE.to_owned());
        let notices = partial.into_iter().chain(what_if_note(points));
        notices
            .chain(warnings.iter().take(MOST_WARNINGS).map(warning))
            .chain(more)
            .collect()
    }

    fn reproduction(&self) -> String {
        let results = self.view.results;
        let preformatted = |text: &str| {
            let lines: Vec<String> = text.lines().map(|line| escape(&plain(line))).collect();
            format!("<pre>{}</pre>\n", lines.join("\n"))
        };
        format!(
            "{}<details><summary>The whole study, with every default filled in</summary>\n{}</details>\n",
            preformatted(&results.command),
            preformatted(&format!("{:#}", results.study))
        )
    }
}

fn paragraph(class: &str, text: &str) -> String {
    format!("<p class=\"{class}\">{}</p>\n", rich(text))
}

fn figure(figure: &Figure) -> String {
    // Within HTML the name space is implied.
    let svg = figure
        .drawing
        .svg
        .replacen(" xmlns=\"http://www.w3.org/2000/svg\"", "", 1);
    format!(
        "<figure>\n{svg}<figcaption>{}</figcaption>\n</figure>\n",
        rich(&figure.caption)
    )
}

/// Rules and alignment are attributes of the table itself, which is what survives a paste into Word.
fn table(number: usize, table: &Table) -> String {
    let row = |cells: &[String], tag: &str| {
        let cell = |(column, text): (usize, &String)| {
            let align = if column < table.text_columns {
                "left"
            } else {
                "center"
            };
            format!("<{tag} align=\"{align}\">{}</{tag}>", rich(text))
        };
        cells.iter().enumerate().map(cell).collect::<String>()
    };
    let body: String = table
        .rows
        .iter()
        .map(|cells| format!("<tr>{}</tr>\n", row(cells, "td")))
        .collect();
    let notes: String = table
        .notes
        .iter()
        .map(|note| paragraph("note", note))
        .collect();
    format!(
        "<p class=\"caption\"><b>Table {number}.</b> {}</p>\n<div class=\"scroll\">\
         <table border=\"1\" cellspacing=\"0\" cellpadding=\"4\" \
         style=\"border-collapse:collapse;border-color:#999;font:9pt Arial,sans-serif\">\n\
         <thead><tr bgcolor=\"#e8e8e8\">{}</tr></thead>\n<tbody>\n{body}</tbody></table></div>\n{notes}",
        rich(&table.caption),
        row(&table.header, "th"),
    )
}

/// Text with its superscripts and line breaks.
fn rich(text: &str) -> String {
    let run = |(run, raised): (String, bool)| {
        if raised {
            format!("<sup>{run}</sup>")
        } else {
            escape(&run)
        }
    };
    raised_runs(text)
        .into_iter()
        .map(run)
        .collect::<String>()
        .replace('\n', "<br/>")
}

fn escape(text: &str) -> String {
    text.replace('&', "&amp;")
        .replace('<', "&lt;")
        .replace('>', "&gt;")
        .replace('"', "&quot;")
}
