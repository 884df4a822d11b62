//! What the reproducible mode does to a kernel. `src/shader/reproducible/` has the rules.

use std::sync::OnceLock;

use super::key::UserShader;
use super::shape::Shape;
use crate::compose::Source;
use crate::error::Result;
use crate::shader::reproducible;

/// Links a user's shader into a kernel whose arithmetic gives the same bits on every adapter.
pub(super) fn link(user: &UserShader, kernel: naga::Module, shape: &Shape) -> Result<naga::Module> {
    let user = UserShader { shader: reproducible::with_portable_constants(&user.shader)?, ..user.clone() };
    rewrite(user.shader.name(), &user.link(kernel, shape)?)
}

/// The same kernel, with such arithmetic. `name` is what an error calls it.
pub(super) fn rewrite(name: &str, kernel: &naga::Module) -> Result<naga::Module> {
    Ok(reproducible::rewrite(name, kernel, library()?)?)
}

fn library() -> Result<&'static naga::Module> {
    static LIBRARY: OnceLock<naga::Module> = OnceLock::new();
    if let Some(library) = LIBRARY.get() {
        return Ok(library);
    }
    let mut source = Source::new("reproducible/derived");
    let library =
        source.keep("reproducible/elementary").keep("reproducible/conversions").compose()?.parse()?;
    Ok(LIBRARY.get_or_init(|| library))
}
