//! Where a glTF's bytes are: in GLB chunks, in `data:` URIs, or in files beside it.

use std::path::Path;

use base64::Engine;
use base64::engine::general_purpose::STANDARD_PAD_INDIFFERENT;

use crate::scene::error::{Cause, invalid};
use crate::scene::{input, limits};

/// Splits a file into its JSON and, if it is a GLB that has one, its binary chunk.
pub(super) fn split(bytes: Vec<u8>) -> Result<(Vec<u8>, Option<Vec<u8>>), Cause> {
    let Some(mut rest) = bytes.strip_prefix(b"glTF") else { return Ok((bytes, None)) };
    let (version, length) = (word(&mut rest)?, word(&mut rest)?);
    if version != 2 {
        invalid!("GLB version {version} is not supported, only version 2");
    }
    if length > bytes.len() {
        invalid!("the GLB is cut short: its header gives {length} bytes, but it has {}", bytes.len());
    }
    let Some(json) = chunk(&mut rest, b"JSON")? else { invalid!("the GLB's first chunk is not JSON") };
    let has_more = bytes.len() - rest.len() < length;
    Ok((json, if has_more { chunk(&mut rest, b"BIN\0")? } else { None }))
}

fn take<'a>(rest: &mut &'a [u8], length: usize) -> Result<&'a [u8], Cause> {
    match rest.split_off(..length) {
        Some(bytes) => Ok(bytes),
        None => invalid!("the GLB is cut short: {length} more bytes are needed, but {} are left", rest.len()),
    }
}

fn word(rest: &mut &[u8]) -> Result<usize, Cause> {
    Ok(u32::from_le(bytemuck::pod_read_unaligned(take(rest, 4)?)) as usize)
}

fn chunk(rest: &mut &[u8], wanted: &[u8; 4]) -> Result<Option<Vec<u8>>, Cause> {
    let (length, kind) = (word(rest)?, take(rest, 4)?);
    let data = take(rest, length)?;
    Ok((kind == wanted).then(|| data.to_vec()))
}

/// The bytes of the buffer at `uri`, as named in `file`, whose buffers so far have `loaded` bytes.
pub(super) fn fetch(uri: &str, file: &Path, loaded: usize) -> Result<Vec<u8>, Cause> {
    if let Some(data) = uri.strip_prefix("data:") {
        let Some((_, text)) = data.split_once(";base64,") else { invalid!("a data URI must be in base64") };
        limits::MESH_BUFFERS.check(loaded + text.trim_end_matches('=').len() * 3 / 4)?;
        return STANDARD_PAD_INDIFFERENT.decode(text).or_else(|error| invalid!("bad base64: {error}"));
    }
    let name = percent_encoding::percent_decode_str(uri).decode_utf8_lossy();
    let path = input::resolve(file, &name)?;
    limits::MESH_BUFFERS.check(loaded as u64 + input::size(&path, &limits::FILE_SIZE)?)?;
    Ok(input::read(&path, &limits::FILE_SIZE)?)
}
