//! The HTML report: one file, with its images inside and no script.

use std::io::Cursor;
use std::path::Path;

use base64::Engine;
use zraster::golden::Snapshot;
use zraster::image::ImageFormat;

use super::check::{Check, Status};
use crate::failure::{Result, bad_input};

const STYLE: &str = include_str!("report.css");

pub fn html(folder: &Path, summary: &str, mut checks: Vec<Check>) -> Result<String> {
    checks.sort_by_key(|check| std::cmp::Reverse(check.status));
    let sections = checks.iter().map(section).collect::<Result<String>>()?;
    let title = escape(&format!("zraster test: {}", folder.display()));
    Ok(format!(
        "<!DOCTYPE html>\n<html lang=\"en\">\n<meta charset=\"utf-8\">\n\
         <meta name=\"viewport\" content=\"width=device-width\">\n<title>{title}</title>\n\
         <style>\n{STYLE}</style>\n<h1>{title}</h1>\n<p>{summary}</p>\n<main>\n{sections}</main>\n</html>\n"
    ))
}

fn section(check: &Check) -> Result<String> {
    let (status, name) = (check.status.name(), escape(&check.name.display().to_string()));
    let mut html = format!("<section class=\"{status}\">\n<h2><span>{status}</span> {name}</h2>\n");
    if check.status >= Status::Failed {
        html += &format!("<pre>{}</pre>\n", escape(&check.message));
    }
    for (caption, path) in ["expected", "actual", "difference"].iter().zip(&check.images) {
        let Some(path) = path else { continue };
        let image = format!("<img alt=\"{caption}\" src=\"{}\">", data_uri(path)?);
        html += &format!("<figure>{image}<figcaption>{caption}</figcaption></figure>\n");
    }
    Ok(html + "</section>\n")
}

fn data_uri(path: &Path) -> Result<String> {
    let mut png = Cursor::new(Vec::new());
    if let Err(error) = Snapshot::load(path)?.picture().write_to(&mut png, ImageFormat::Png) {
        bad_input!("{}: {error}", path.display());
    }
    Ok(format!("data:image/png;base64,{}", base64::prelude::BASE64_STANDARD.encode(png.get_ref())))
}

fn escape(text: &str) -> String {
    text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;").replace('"', "&quot;")
}
