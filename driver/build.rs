//! Keeps the driver in memory once it is loaded.
//!
//! The loader unloads a driver with its last instance. This one keeps its inner device, with the compiled
//! kernels, for the next instance, and the threads of that device must not outlive their code.

fn main() {
    println!("cargo::rerun-if-changed=build.rs");
    if std::env::var("CARGO_CFG_TARGET_OS").is_ok_and(|os| os == "linux") {
        println!("cargo::rustc-link-arg-cdylib=-Wl,-z,nodelete");
    }
}
