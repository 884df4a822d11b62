//! The native back end replays the golden scenes through the driver, under the validation layer.

use std::path::PathBuf;
use std::process::Command;
use std::{env, fs};

use zraster::native::{self, Error, Features};
use zraster::scene::Scene;
use zraster::wgpu;

use crate::launch::{MANIFEST, in_child};

const FOLDER: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/../golden-images");

/// It reads the primitive index, which Vulkan ties to geometry shaders.
const NEEDS_GEOMETRY_SHADERS: &str = "strips_and_fans";

/// The library needs a real adapter to compare with, so here the loader shows zraster beside the others.
fn beside_the_real_drivers(command: &mut Command) {
    match env::var_os("VK_DRIVER_FILES").or(env::var_os("VK_ICD_FILENAMES")) {
        Some(real) => {
            let both = env::join_paths(env::split_paths(&real).chain([MANIFEST.clone()])).unwrap();
            command.env("VK_DRIVER_FILES", &both).env("VK_ICD_FILENAMES", &both)
        }
        None => command.env_remove("VK_DRIVER_FILES").env_remove("VK_ICD_FILENAMES"),
    };
    command.env("VK_ADD_DRIVER_FILES", &*MANIFEST);
}

fn replay(reproducible: bool) {
    let adapters = pollster::block_on(wgpu::Instance::default().enumerate_adapters(wgpu::Backends::VULKAN));
    let real = adapters.into_iter().find(|adapter| adapter.get_info().name != "zraster").unwrap();
    let wanted = wgpu::DeviceDescriptor { required_limits: real.limits(), ..Default::default() };
    let (gpu, queue) = pollster::block_on(real.request_device(&wanted)).unwrap();
    let device = zraster::Device::from_wgpu(&gpu, &queue).unwrap();
    let [validated, bare] = [true, false].map(|layer| native::Device::on_adapter("zraster", layer).unwrap());
    // An older validation layer does not know this extension, and the back end then leaves it out.
    let layer_knows_clamp_control = validated.adapter().features.contains(Features::DEPTH_CLAMP_CONTROL);
    let mut paths: Vec<PathBuf> = fs::read_dir(FOLDER).unwrap().map(|entry| entry.unwrap().path()).collect();
    paths.retain(|path| path.extension().is_some_and(|extension| extension == "json"));
    let (mut replayed, mut faults) = (0, Vec::new());
    for path in paths {
        let (name, scene) = (path.file_stem().unwrap().to_str().unwrap(), Scene::load(&path).unwrap());
        if scene.is_reproducible() != reproducible {
            continue;
        }
        let driver =
            if name.starts_with("clamp_range") && !layer_knows_clamp_control { &bare } else { &validated };
        let frame = scene.record(&device).unwrap();
        let replay = match driver.prepare(&frame.commands).and_then(|replay| replay.submit().map(|()| replay))
        {
            Ok(replay) => replay,
            Err(Error::Unsupported { .. }) if name == NEEDS_GEOMETRY_SHADERS => continue,
            Err(error) => {
                faults.push(format!("{name}: {error}"));
                continue;
            }
        };
        device.submit(&frame.commands).unwrap();
        for image in frame.colors.iter().chain(&frame.depth) {
            if replay.read(image).unwrap() != image.read().unwrap() {
                faults.push(format!("{name}: the {:?} image differs", image.format()));
            }
        }
        if frame.queries.is_some_and(|pool| replay.read_queries(&pool).unwrap() != pool.read().unwrap()) {
            faults.push(format!("{name}: the queries differ"));
        }
        let errors = driver.take_validation_errors().into_iter();
        faults.extend(errors.map(|error| format!("{name}: {error}")));
        replayed += 1;
    }
    println!("{replayed} scenes were replayed");
    assert!(faults.is_empty(), "{}", faults.join("\n"));
    assert!(replayed > 0);
}

#[test]
fn ordinary_scenes_are_the_librarys_bytes_in_the_fast_mode() {
    in_child(|command| beside_the_real_drivers(command.env("ZRASTER_FAST", "1")), || replay(false));
}

#[test]
fn reproducible_scenes_are_the_librarys_bytes_by_default() {
    in_child(|command| beside_the_real_drivers(command.env_remove("ZRASTER_FAST")), || replay(true));
}
