//! Tables, plots, figures and the report page.

#[cfg(test)]
mod browser_test;
mod chart;
mod crossing;
mod draw;
#[cfg(test)]
mod fixture;
mod labels;
mod latex;
#[cfg(test)]
mod layout_tests;
mod manifest;
mod occasion;
mod page;
mod plots;
mod summary;
mod tables;
#[cfg(test)]
mod tests;
mod text;
mod view;

use std::path::Path;

use rayon::prelude::*;

use crate::case::{Case, Explanation};
use crate::error::Error;
use crate::output::write_atomically;
use crate::study::{PlotSettings, Results};
use draw::{Canvas, Format};
use manifest::{Manifest, PLOTS, TABLES};
use page::{Figure, Page};
use plots::{Plot, Plots};
use view::View;

/// Writes `report.html`, `plots/` and `tables/` in `dir`, and removes what an earlier report left
/// there.
pub(crate) fn write(results: &Results, dir: &Path) -> Result<(), Error> {
    let view = View::new(results).map_err(Error::input)?;
    let Plots { plots, notes, .. } = Plots::of(&view);
    let save_plot = |Plot { name, chart }: &Plot| save(dir, name, chart.draw());
    let (plots, (sections, failure)) = rayon::join(
        || {
            plots
                .par_iter()
                .with_max_len(1)
                .map(save_plot)
                .collect::<Result<Vec<_>, _>>()
        },
        || (tables::sections(&view), save_failure(&view, dir)),
    );
    let mut manifest = Manifest::default();
    let mut figures = Vec::new();
    for (figure, files) in plots? {
        figures.push(figure);
        manifest.append(files);
    }
    let (failure, files) = failure?.unzip();
    manifest.append(files.unwrap_or_default());
    for section in &sections {
        let path = format!("{TABLES}/{}.tex", section.name);
        manifest.write(dir, path, latex::file(&section.tables).as_bytes())?;
    }
    let page = Page {
        view: &view,
        plots: &figures,
        notes: &notes,
        sections: &sections,
        failure: failure.as_ref(),
    };
    write_atomically(&dir.join("report.html"), page.html().as_bytes())?;
    manifest.replace_last(dir)
}

/// The results as a table for the terminal.
pub(crate) fn summary(results: &Results) -> String {
    // Plot settings only add columns and crossings here; `write` reports what is wrong with them.
    let view = View::new(results)
        .unwrap_or_else(|_| View::with_settings(results, PlotSettings::default()));
    summary::text(&view)
}

/// Draws one occasion in the format that the extension of `path` names.
pub(crate) fn occasion_figure(explanation: &Explanation, path: &Path) -> Result<(), Error> {
    let extension = path.extension().unwrap_or_default();
    let is_named = |format: &Format| extension.eq_ignore_ascii_case(format.extension());
    let format = Format::ALL.into_iter().find(is_named).ok_or_else(|| {
        Error::input(format!(
            "{}: a figure's name ends in .svg, .png or .pdf",
            path.display()
        ))
    })?;
    let (canvas, height) = occasion::draw(explanation);
    write_atomically(path, &canvas.finish(height)?.encode(&[format])?.concat())
}

/// Draws the most telling of the failing occasions that the run kept: one in which the UE
/// reported, with several DCIs of which few were missed.
fn save_failure(view: &View, dir: &Path) -> Result<Option<(Figure, Manifest)>, Error> {
    let failures = view
        .results
        .points
        .iter()
        .flat_map(|point| point.failures.iter().map(move |failure| (point, failure)));
    let mut failures: Vec<_> = failures.collect();
    failures.sort_by_cached_key(|(point, failure)| {
        let dcis = failure.case["dcis"]
            .as_array()
            .map_or(&[][..], Vec::as_slice);
        let missed = dcis.iter().filter(|dci| dci["missed"] == true).count();
        let is_dull = failure.outcome == "no_feedback" || dcis.len() < 3;
        (
            is_dull,
            !point.what_ifs.is_empty(),
            missed,
            dcis.len().abs_diff(8),
        )
    });
    // A case that another version stored may no longer read; the rest of the report is still good.
    let readable = failures
        .iter()
        .find_map(|(point, failure)| Some((point, Case::from_value(&failure.case).ok()?)));
    let Some((point, case)) = readable else {
        return Ok(None);
    };
    let (mut figure, files) = save(dir, plots::FAILURE, occasion::draw(&case.explain()))?;
    let place = view.describe_point(point);
    if !place.is_empty() {
        figure.caption = format!("At {place}. {}", figure.caption);
    }
    Ok(Some((figure, files)))
}

/// Writes a drawing in every format.
fn save(
    dir: &Path,
    name: &str,
    (canvas, height): (Canvas, f64),
) -> Result<(Figure, Manifest), Error> {
    let drawing = canvas.finish(height)?;
    let mut files = Manifest::default();
    for (format, contents) in Format::ALL.iter().zip(drawing.encode(&Format::ALL)?) {
        files.write(
            dir,
            format!("{PLOTS}/{name}.{}", format.extension()),
            &contents,
        )?;
    }
    let caption = format!("{PLOTS}/{name}.png, .svg, .pdf");
    Ok((Figure { drawing, caption }, files))
}
