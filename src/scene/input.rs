//! The one place where files are read and text is decoded.

use std::fs::File;
use std::io::Read;
use std::path::{Path, PathBuf};

use super::error::{Cause, Error, invalid};
use super::limits::Limit;

/// The size of a regular file that is within `limit`.
pub(super) fn size(path: &Path, limit: &Limit) -> Result<u64, Error> {
    let look = || -> Result<_, Cause> {
        let metadata = path.metadata()?;
        if !metadata.is_file() {
            invalid!("is a folder, pipe or device, not a regular file");
        }
        limit.check(metadata.len())?;
        Ok(metadata.len())
    };
    look().map_err(|cause| Error::new(path, cause))
}

/// Opens a regular file that is within `limit`.
pub(super) fn open(path: &Path, limit: &Limit) -> Result<File, Error> {
    // Look before opening: opening a pipe waits for its writer, and a device may never end.
    size(path, limit)?;
    File::open(path).map_err(|error| Error::new(path, error))
}

/// Reads a regular file whole.
pub(super) fn read(path: &Path, limit: &Limit) -> Result<Vec<u8>, Error> {
    let file = open(path, limit)?;
    let read = || -> Result<_, Cause> {
        let mut bytes = Vec::with_capacity(file.metadata()?.len().min(limit.most) as usize);
        file.take(limit.most + 1).read_to_end(&mut bytes)?;
        limit.check(bytes.len())?;
        Ok(bytes)
    };
    read().map_err(|cause| Error::new(path, cause))
}

/// Finds the file that `name` means inside the file `referrer`. Both `/` and `\` separate folders.
pub(super) fn resolve(referrer: &Path, name: &str) -> Result<PathBuf, Cause> {
    if name.contains(char::REPLACEMENT_CHARACTER) {
        invalid!("the path `{name}` is in a legacy code page; save the file as UTF-8");
    }
    let portable = name.replace('\\', "/");
    // Windows would reach over the network for //host/share.
    if portable.contains("://") || (cfg!(windows) && portable.starts_with("//")) {
        invalid!("`{name}` is a network address; only local files are read");
    }
    Ok(referrer.parent().unwrap_or(Path::new("")).join(portable))
}

/// The extension of a path, in lower case.
pub(super) fn extension(path: &Path) -> String {
    path.extension().unwrap_or_default().to_string_lossy().to_ascii_lowercase()
}

/// Decodes UTF-8, UTF-16 or UTF-32, with or without a byte-order mark, and ends every line with `\n`.
///
/// Anything else becomes U+FFFD: harmless in a comment, and refused by each parser elsewhere.
pub(super) fn decode(bytes: Vec<u8>) -> String {
    // Without a mark, the zero bytes of the first character, which is ASCII, give the encoding away.
    let mut text = match bytes[..] {
        [0xFF, 0xFE, 0, 0, ..] | [1..=255, 0, 0, 0, ..] => decode_utf32(&bytes, u32::from_le_bytes),
        [0, 0, 0xFE, 0xFF, ..] | [0, 0, 0, 1..=255, ..] => decode_utf32(&bytes, u32::from_be_bytes),
        [0xFF, 0xFE, ..] | [1..=255, 0, ..] => decode_utf16(&bytes, u16::from_le_bytes),
        [0xFE, 0xFF, ..] | [0, 1..=255, ..] => decode_utf16(&bytes, u16::from_be_bytes),
        _ => String::from_utf8(bytes)
            .unwrap_or_else(|error| String::from_utf8_lossy(error.as_bytes()).into_owned()),
    };
    text.drain(..text.len() - text.trim_start_matches('\u{FEFF}').len());
    if text.contains('\r') { text.replace("\r\n", "\n").replace('\r', "\n") } else { text }
}

fn decode_utf16(bytes: &[u8], unit: fn([u8; 2]) -> u16) -> String {
    let units = bytes.as_chunks().0.iter().copied().map(unit);
    char::decode_utf16(units).map(|letter| letter.unwrap_or(char::REPLACEMENT_CHARACTER)).collect()
}

fn decode_utf32(bytes: &[u8], unit: fn([u8; 4]) -> u32) -> String {
    let units = bytes.as_chunks().0.iter().copied().map(unit);
    units.map(|unit| char::from_u32(unit).unwrap_or(char::REPLACEMENT_CHARACTER)).collect()
}

/// The start of a piece of input, short and printable enough to quote in a message.
pub(super) fn excerpt(text: &str) -> String {
    const LENGTH: usize = 48;
    let mut letters = text.chars().map(|letter| if letter.is_control() { '?' } else { letter });
    let start: String = letters.by_ref().take(LENGTH).collect();
    if letters.next().is_some() { start + "..." } else { start }
}
