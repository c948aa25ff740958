//! Tables as LaTeX.

use super::tables::Table;
use super::text::raised_runs;

/// A float cannot break across pages, so a table of more lines is a `longtable`.
const MOST_LINES_IN_A_FLOAT: usize = 48;
/// A column of words that is wider than this many characters wraps.
const WIDEST_UNWRAPPED: usize = 28;

pub(super) fn file(tables: &[Table]) -> String {
    let tables: Vec<String> = tables.iter().map(table).collect();
    format!(
        "% Written by harqsim. Needs \\usepackage{{booktabs,longtable}}.\n\n{}",
        tables.join("\n")
    )
}

fn table(table: &Table) -> String {
    let width = |column: usize| {
        table
            .rows
            .iter()
            .filter_map(|row| row.get(column))
            .map(|cell| cell.chars().count())
            .max()
    };
    let wraps =
        |column: usize| column < table.text_columns && width(column) > Some(WIDEST_UNWRAPPED);
    let count = table.header.len();
    let share = if table.text_columns == count {
        0.9 / count as f64
    } else {
        0.2
    };
    let column = |column: usize| match column < table.text_columns {
        true if wraps(column) => format!("p{{{share:.2}\\linewidth}}"),
        true => "l".to_owned(),
        false => "c".to_owned(),
    };
    let columns: String = (0..count).map(column).collect();
    let row = |cells: &[String], position: char| {
        let align = |column: usize| {
            if column < table.text_columns {
                'l'
            } else {
                'c'
            }
        };
        let cells = cells.iter().enumerate().map(|(column, text)| {
            let ragged = if wraps(column) { "\\raggedright " } else { "" };
            format!("{ragged}{}", cell(text, position, align(column)))
        });
        format!(
            "{} \\tabularnewline\n",
            cells.collect::<Vec<_>>().join(" & ")
        )
    };
    let header: Vec<String> = table
        .header
        .iter()
        .map(|heading| fold(heading, if count > 3 { 12 } else { 30 }))
        .collect();
    let head = format!("\\toprule\n{}\\midrule\n", row(&header, 'b'));
    let body: String = table.rows.iter().map(|cells| row(cells, 't')).collect();
    let caption = escape(&table.caption);
    let notes: String = table
        .notes
        .iter()
        .map(|note| format!("\\noindent {}\\par\n", escape(note)))
        .collect();
    let style = "\\footnotesize\\setlength{\\tabcolsep}{4pt}";
    let lines = table.rows.iter().map(|cells| {
        cells
            .iter()
            .map(|cell| cell.lines().count())
            .max()
            .unwrap_or(1)
    });
    if lines.sum::<usize>() <= MOST_LINES_IN_A_FLOAT {
        format!(
            "\\begin{{table}}[htbp]\n\\centering\\setlength{{\\belowcaptionskip}}{{4pt}}\n\\caption{{{caption}}}\n{style}\n\
             \\begin{{tabular}}{{{columns}}}\n{head}{body}\\bottomrule\n\\end{{tabular}}\n\
             \\par\\smallskip\\raggedright\n{notes}\\end{{table}}\n"
        )
    } else {
        format!(
            "{{{style}\n\\begin{{longtable}}{{{columns}}}\n\\caption{{{caption}}} \\\\\n\
             {head}\\endfirsthead\n{head}\\endhead\n{body}\\bottomrule\n\\end{{longtable}}\n{notes}}}\n"
        )
    }
}

/// Breaks a heading into lines of about `width` characters.
fn fold(text: &str, width: usize) -> String {
    let mut lines: Vec<String> = Vec::new();
    for word in text.split([' ', '\n']) {
        match lines.last_mut() {
            Some(line) if line.chars().count() + word.chars().count() < width => {
                *line = format!("{line} {word}")
            }
            _ => lines.push(word.to_owned()),
        }
    }
    lines.join("\n")
}

fn cell(text: &str, position: char, align: char) -> String {
    match text.lines().map(escape).collect::<Vec<_>>().as_slice() {
        [] => String::new(),
        [line] => line.clone(),
        lines => format!(
            "\\begin{{tabular}}[{position}]{{@{{}}{align}@{{}}}}{}\\end{{tabular}}",
            lines.join("\\\\")
        ),
    }
}

fn escape(text: &str) -> String {
    let run = |(run, raised): (String, bool)| {
        let run: String = run.chars().map(character).collect();
        // Two hyphens would print as a dash.
        let run = run.replace("--", "-{}-").replace("--", "-{}-");
        if raised {
            format!("\\textsuperscript{{{run}}}")
        } else {
            run
        }
    };
    raised_runs(text).into_iter().map(run).collect()
}

#[rustfmt::skip]
const COMMANDS: &[(char, &str)] = &[
    ('\\', "\\textbackslash{}"), ('~', "\\textasciitilde{}"), ('^', "\\textasciicircum{}"),
    ('<', "$<$"), ('>', "$>$"), ('|', "$|$"), ('"', "\\texttt{\\char34}"), ('`', "\\textasciigrave{}"),
    ('\u{a0}', "~"), ('†', "\\textsuperscript{\\dag}"), ('–', "\\textendash{}"), ('—', "\\textemdash{}"),
    ('…', "\\dots{}"), ('‘', "`"), ('’', "'"), ('“', "``"), ('”', "''"),
    ('×', "$\\times$"), ('−', "$-$"), ('±', "$\\pm$"), ('·', "$\\cdot$"), ('°', "$^\\circ$"),
    ('≤', "$\\le$"), ('≥', "$\\ge$"), ('≈', "$\\approx$"), ('→', "$\\to$"), ('∞', "$\\infty$"),
    ('µ', "$\\mu$"), ('μ', "$\\mu$"), ('α', "$\\alpha$"), ('β', "$\\beta$"), ('Δ', "$\\Delta$"),
    ('λ', "$\\lambda$"), ('σ', "$\\sigma$"), ('ρ', "$\\rho$"), ('τ', "$\\tau$"),
];

fn character(c: char) -> String {
    if let Some((_, command)) = COMMANDS.iter().find(|(known, _)| *known == c) {
        return (*command).to_owned();
    }
    match c {
        '&' | '%' | '$' | '#' | '_' | '{' | '}' => format!("\\{c}"),
        // After the end of a row these would be read as its options.
        '[' | ']' | '*' => format!("{{{c}}}"),
        ' '..='~' => c.to_string(),
        'À'..='ÿ' if !"ÐÞðþ÷".contains(c) => c.to_string(),
        // pdfLaTeX stops at a character that it has no glyph for; XeLaTeX and LuaLaTeX do not.
        _ => format!(
            "\\ifdefined\\Umathcode {c}\\else{{[U+{:04X}]}}\\fi{{}}",
            u32::from(c)
        ),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn text_stays_text() {
        assert_eq!(
            escape(r"\input{x} 5% & a_b"),
            r"\textbackslash{}input\{x\} 5\% \& a\_b"
        );
        assert_eq!(
            escape("[1.2]×10⁻⁷"),
            r"{[}1.2{]}$\times$10\textsuperscript{$-$7}"
        );
        assert_eq!(escape("a---b"), "a-{}-{}-b");
    }
}
