//! Tables, plots, figures and the report page.
