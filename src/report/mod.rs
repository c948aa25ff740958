//! Tables, plots, figures and the report page.

mod chart;
mod crossing;
mod draw;
#[cfg(test)]
mod fixture;
mod labels;
mod latex;
mod manifest;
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
    let (plots, sections) = rayon::join(
        || {
            plots
                .par_iter()
                .with_max_len(1)
                .map(save_plot)
                .collect::<Result<Vec<_>, _>>()
        },
        || tables::sections(&view),
    );
    let mut manifest = Manifest::default();
    let mut figures = Vec::new();
    for (figure, files) in plots? {
        figures.push(figure);
        manifest.append(files);
    }
    for section in &sections {
        let path = format!("{TABLES}/{}.tex", section.name);
        manifest.write(dir, path, latex::file(&section.tables).as_bytes())?;
    }
    let page = Page {
        view: &view,
        plots: &figures,
        notes: &notes,
        sections: &sections,
        failure: None,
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
