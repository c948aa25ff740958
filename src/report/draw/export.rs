//! One drawing as SVG, PNG and PDF.

use std::fmt::Display;
use std::sync::{Arc, LazyLock};

use resvg::tiny_skia::{Color, Pixmap, Transform};
use resvg::usvg::{Options, Tree, fontdb};

use crate::error::Error;

/// The resolution that the parsed drawing's size is given in.
const SVG_DPI: f32 = 96.0;
const PNG_DPI: f32 = 300.0;
/// Drawing time goes by pixels, so a drawing of more than half a page gets a lower resolution.
const USUAL_PIXELS: f32 = 2.9e6;
const LEAST_DPI: f32 = 200.0;
/// This bounds memory, whatever the resolution.
const MOST_PIXELS: f32 = 16e6;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(in crate::report) enum Format {
    Svg,
    Png,
    Pdf,
}

impl Format {
    pub const ALL: [Self; 3] = [Self::Svg, Self::Png, Self::Pdf];

    pub fn extension(self) -> &'static str {
        match self {
            Self::Svg => "svg",
            Self::Png => "png",
            Self::Pdf => "pdf",
        }
    }
}

#[derive(Debug)]
pub(in crate::report) struct Drawing {
    pub svg: String,
}

impl Drawing {
    /// The contents of a file in each format.
    pub fn encode(&self, formats: &[Format]) -> Result<Vec<Vec<u8>>, Error> {
        let options = Options {
            fontdb: Arc::clone(&FONTS),
            dpi: SVG_DPI,
            ..Options::default()
        };
        let tree = Tree::from_str(&self.svg, &options).map_err(failed)?;
        let encode = |format: &Format| match format {
            Format::Svg => Ok(self.svg.clone().into_bytes()),
            Format::Png => png(&tree),
            Format::Pdf => {
                let page = svg2pdf::PageOptions { dpi: SVG_DPI };
                svg2pdf::to_pdf(&tree, svg2pdf::ConversionOptions::default(), page).map_err(failed)
            }
        };
        formats.iter().map(encode).collect()
    }
}

/// Only the built-in font, so that every machine draws the same bytes; and only one face of it,
/// because svg2pdf writes several in an order that changes from run to run.
static FONTS: LazyLock<Arc<fontdb::Database>> = LazyLock::new(|| {
    let mut fonts = fontdb::Database::new();
    fonts.load_font_source(fontdb::Source::Binary(Arc::new(dejavu::sans::regular())));
    Arc::new(fonts)
});

fn png(tree: &Tree) -> Result<Vec<u8>, Error> {
    let (width, height) = (tree.size().width(), tree.size().height());
    let dpi_for = |pixels: f32| SVG_DPI * (pixels / (width * height)).sqrt();
    let dpi = dpi_for(USUAL_PIXELS)
        .clamp(LEAST_DPI, PNG_DPI)
        .min(dpi_for(MOST_PIXELS));
    let scale = dpi / SVG_DPI;
    let mut pixels = Pixmap::new(
        (width * scale).round() as u32,
        (height * scale).round() as u32,
    )
    .ok_or_else(|| failed("it has no area"))?;
    pixels.fill(Color::WHITE);
    resvg::render(
        tree,
        Transform::from_scale(scale, scale),
        &mut pixels.as_mut(),
    );
    let mut png = pixels.encode_png().map_err(failed)?;
    state_resolution(&mut png, dpi);
    Ok(png)
}

/// Adds the pHYs chunk, by which Word and LaTeX place the picture at its intended width.
fn state_resolution(png: &mut Vec<u8>, dpi: f32) {
    const END_OF_HEADER: usize = 33;
    const UNIT_IS_METRE: u8 = 1;
    let per_metre = ((dpi / 0.0254).round() as u32).to_be_bytes();
    let body = [b"pHYs".as_slice(), &per_metre, &per_metre, &[UNIT_IS_METRE]].concat();
    let chunk = [
        &9_u32.to_be_bytes(),
        body.as_slice(),
        &crc32fast::hash(&body).to_be_bytes(),
    ]
    .concat();
    png.splice(END_OF_HEADER..END_OF_HEADER, chunk);
}

fn failed(cause: impl Display) -> Error {
    Error::failure(format!("cannot convert a plot: {cause}"))
}
