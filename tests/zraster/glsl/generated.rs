//! Generated programs compute what the driver computes, however they reach zraster.
//!
//! `ZRASTER_CASES` sets the number of programs, and `ZRASTER_SEED` the first one's seed.

use std::process::Command;
use std::{env, fs};

use zraster::{CommandBuffer, Format, Pixels, Shader, ShaderModule, ShaderStage};

use super::generator::{self, COLUMNS, Floats};
use super::with_naga;
use crate::common::{Target, device, draw, flat, pass_through};
use crate::native;
use crate::shaders::glslang;

const PROGRAMS_PER_SHADER: u64 = 15;

fn optimized(binary: &[u8]) -> Vec<u8> {
    let file = tempfile::NamedTempFile::new().unwrap();
    fs::write(&file, binary).unwrap();
    let output = Command::new("spirv-opt").arg("-O").arg(file.path()).args(["-o", "-"]).output();
    let output = output.expect("spirv-opt is not installed; scripts/test installs it");
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    output.stdout
}

fn record(target: &Target, shader: &Shader) -> CommandBuffer {
    target.record(|cmd| {
        cmd.bind_shaders(&pass_through().0, Some(shader)).unwrap();
        draw(cmd, &flat(0.5), [0.0; 4]);
    })
}

fn rows(pixels: Pixels) -> Vec<Vec<f32>> {
    pixels.to_rgba32f().unwrap().chunks(4 * COLUMNS as usize).map(<[f32]>::to_vec).collect()
}

/// What is wrong with the programs from `first` on.
fn faults(first: u64) -> Vec<String> {
    let seeds = first..first + PROGRAMS_PER_SHADER;
    let source = generator::shader(seeds.clone(), Floats::Whole);
    let binary = glslang::compile("test.frag", &source, &[]);
    let from_spirv = |binary: &[u8]| ShaderModule::from_spirv("test.frag.spv", binary)?.fragment();
    let from_glsl = || ShaderModule::from_glsl("test.frag", ShaderStage::Fragment, &source)?.fragment();
    let extent = [COLUMNS, PROGRAMS_PER_SHADER as u32];
    let target = Target::new(device(), extent, Format::R32G32B32A32Sfloat, Format::D32Sfloat);

    let plain = match from_spirv(&binary) {
        Ok(shader) => shader,
        Err(error) => return vec![format!("seeds {seeds:?}, as SPIR-V: {error}")],
    };
    let expected = rows(native::replay(&record(&target, &plain)).read(&target.color).unwrap());
    assert!(expected.iter().all(|row| row[..4] != row[4..8]), "a program ignores its inputs");

    let mut faults = Vec::new();
    for (route, shader) in [
        ("as GLSL", from_glsl()),
        ("as GLSL through naga", with_naga(&source)),
        ("as SPIR-V", Ok(plain)),
        ("after spirv-opt -O", from_spirv(&optimized(&binary))),
    ] {
        let drawn = shader.map_err(|error| error.to_string()).and_then(|shader| {
            let submitted = device().submit(&record(&target, &shader));
            submitted.and_then(|_| target.color.read()).map_err(|error| error.to_string())
        });
        match drawn.map(rows) {
            Ok(actual) => {
                let wrong = seeds.clone().zip(actual.iter().zip(&expected)).filter(|(_, (a, e))| a != e);
                faults
                    .extend(wrong.map(|(seed, _)| format!("seed {seed}, {route}: not the driver's result")));
            }
            Err(error) => faults.push(format!("seeds {seeds:?}, {route}: {error}")),
        }
    }
    if let (false, Ok(directory)) = (faults.is_empty(), fs::canonicalize(env!("CARGO_TARGET_TMPDIR"))) {
        let path = directory.join(format!("generated-{first}.frag"));
        fs::write(&path, source).unwrap();
        faults.push(format!("  the shader is {}", path.display()));
    }
    faults
}

#[test]
fn generated_programs_compute_what_the_driver_does() {
    let setting = |name, default: u64| env::var(name).map_or(default, |value| value.parse().expect(name));
    let (first, count) = (setting("ZRASTER_SEED", 0), setting("ZRASTER_CASES", 30));
    let faults: Vec<_> =
        (first..first + count).step_by(PROGRAMS_PER_SHADER as usize).flat_map(faults).collect();
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}
