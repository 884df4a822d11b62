//! What Mesa's software driver cannot do, by its name and its version. Under Vulkan it is called lavapipe.

pub(crate) fn is_llvmpipe(name: &str) -> bool {
    name.contains("llvmpipe")
}

/// Any llvmpipe counts as old, unless it says that it is Mesa 25 or later.
pub(crate) fn is_old(name: &str, driver: &str) -> bool {
    let major =
        driver.split_once("Mesa ").and_then(|(_, version)| version.split('.').next()?.parse::<u32>().ok());
    is_llvmpipe(name) && major.is_none_or(|major| major < 25)
}

/// The most descriptor sets that can be alive at one time, if a Vulkan driver has such a limit.
///
/// lavapipe 25 and 26 map memory for each set, and crash when the process has the 65,530 mappings that Linux allows.
pub(crate) fn most_descriptor_sets(name: &str, driver: &str) -> Option<u32> {
    (is_llvmpipe(name) && !is_old(name, driver)).then_some(56 << 10)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_llvmpipe_before_mesa_25_counts_as_old() {
        assert!(is_old("llvmpipe (LLVM 15.0.6, 256 bits)", "4.5 (Core Profile) Mesa 22.3.6"));
        assert!(is_old("llvmpipe", ""));
        assert!(!is_old("llvmpipe (LLVM 15.0.6, 256 bits)", "Mesa 25.0.7-2 (LLVM 15.0.6)"));
        assert!(!is_old("AMD Radeon", "Mesa 22.3.6"));
    }
}
