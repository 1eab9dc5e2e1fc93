//! A chart as PDF. Its letters become outlines, so the file needs no font and passes a publisher's check for them.

use crate::error::{Error, Result};
use usvg::{Options, Tree};

pub fn from_svg(svg: &str) -> Result<Vec<u8>> {
    let failure = |error: &dyn ToString| Error::Pdf(error.to_string());
    let mut options = Options::default();
    options.fontdb_mut().load_font_data(dejavu::sans::regular().to_vec());
    options.fontdb_mut().set_sans_serif_family("DejaVu Sans");
    let outlines =
        Tree::from_str(svg, &options).map_err(|error| failure(&error))?.to_string(&Default::default());
    let tree = Tree::from_str(&outlines, &options).map_err(|error| failure(&error))?;
    svg2pdf::to_pdf(&tree, Default::default(), Default::default()).map_err(|error| failure(&error))
}
