//! The public golden-image comparison, and its files.

use std::fs;
use std::path::Path;

use image::{Rgba, RgbaImage};
use tempfile::TempDir;
use zraster::golden::{Error, Golden, Outcome, Snapshot, UPDATE_VARIABLE, Values, replace_file};

fn golden(folder: &Path, update: bool) -> Golden {
    Golden::new(folder.join("golden"), folder.join("failures")).update(update)
}

fn floats(values: [f32; 2]) -> Snapshot {
    Snapshot::new([2, 1], Values::F32(values.into())).unwrap()
}

#[test]
fn a_missing_golden_image_is_written_only_on_request() {
    let folder = TempDir::new().unwrap();
    let check = |update| golden(folder.path(), update).check("a.depth.npy", &floats([0.5, 1.0]));
    assert!(matches!(check(false), Err(Error::Missing { .. })));
    assert!(!folder.path().join("golden").exists());
    assert_eq!(check(true).unwrap(), Outcome::Updated);
    assert_eq!(check(false).unwrap(), Outcome::Matched);
    assert_eq!(check(true).unwrap(), Outcome::Matched);
}

#[test]
fn a_failure_leaves_actual_and_difference_images_and_says_how_to_update() {
    let folder = TempDir::new().unwrap();
    let mut image = RgbaImage::from_pixel(3, 2, Rgba([10, 20, 30, 255]));
    let before = Snapshot::from(image.clone());
    golden(folder.path(), true).check("a.png", &before).unwrap();
    image[(2, 1)][3] = 254;
    let after = Snapshot::from(image);

    let error = golden(folder.path(), false).check("a.png", &after).unwrap_err();
    let message = error.to_string();
    assert!(message.contains("1 of 6 pixels differ; the first, at 2,1") && message.contains(UPDATE_VARIABLE));
    let Error::Different { golden, actual, picture, .. } = error else { panic!("{message}") };
    assert_eq!(Snapshot::load(golden).unwrap(), before);
    assert_eq!(Snapshot::load(actual).unwrap(), after);
    let marked = Vec::from_iter(
        image::open(picture).unwrap().to_rgb8().pixels().map(|pixel| pixel.0 == [255, 0, 255]),
    );
    assert_eq!(marked, [false, false, false, false, false, true]);
}

#[test]
fn comparison_is_bit_for_bit() {
    let count = |a: &Snapshot, b: &Snapshot| a.difference_from(b).map_or(0, |difference| difference.count());
    assert_eq!(count(&floats([0.5, 0.0]), &floats([0.5_f32.next_up(), -0.0])), 2);
    assert_eq!(count(&floats([f32::NAN, 1.0]), &floats([f32::NAN, 1.0])), 0);
    assert_eq!(count(&floats([0.0; 2]), &Snapshot::new([1, 2], Values::F32(vec![0.0; 2])).unwrap()), 2);
    assert_eq!(count(&floats([0.0; 2]), &Snapshot::new([2, 1], Values::U32(vec![0; 2])).unwrap()), 2);
}

#[test]
fn a_signalling_nan_differs_from_the_quiet_one() {
    let [signalling, quiet] = [0x7f80_0001, 0x7fc0_0001].map(|bits| floats([f32::from_bits(bits), 1.0]));
    assert_eq!(signalling.difference_from(&quiet).map(|difference| difference.count()), Some(1));
}

#[test]
fn an_npy_file_has_numpys_layout() {
    let folder = TempDir::new().unwrap();
    let path = folder.path().join("a.npy");
    Snapshot::new([2, 1], Values::U16(vec![1, 0x0302])).unwrap().save(&path).unwrap();
    let header = format!("{:117}\n", "{'descr': '<u2', 'fortran_order': False, 'shape': (1, 2), }");
    let expected = [b"\x93NUMPY\x01\x00\x76\x00", header.as_bytes(), &[1, 0, 2, 3]].concat();
    assert_eq!(fs::read(&path).unwrap(), expected);

    fs::write(&path, &expected[..expected.len() - 2]).unwrap();
    assert!(matches!(Snapshot::load(&path), Err(Error::Read { .. })));
}

#[test]
fn every_value_type_survives_an_npy_file() {
    let folder = TempDir::new().unwrap();
    let path = folder.path().join("a.npy");
    for values in [Values::U8(vec![1, 255]), Values::U32(vec![7, u32::MAX]), Values::F32(vec![-1e-40; 8])] {
        let snapshot = Snapshot::new([1, 2], values).unwrap();
        snapshot.save(&path).unwrap();
        assert_eq!(Snapshot::load(&path).unwrap(), snapshot);
    }
}

/// The start of a PNG file. With no pixels in it, only a reader that stops at the header can fault its size.
pub fn png_header(width: u32, height: u32) -> Vec<u8> {
    let mut file = Vec::new();
    drop(png::Encoder::new(&mut file, width, height).write_header().unwrap());
    file
}

fn npy_header(shape: &str) -> Vec<u8> {
    let text = format!("{:117}\n", format!("{{'descr': '<f4', 'fortran_order': False, 'shape': {shape}, }}"));
    [b"\x93NUMPY\x01\x00\x76\x00", text.as_bytes()].concat()
}

#[test]
fn an_oversize_file_is_refused_from_its_header() {
    let folder = TempDir::new().unwrap();
    let golden = Golden::new(folder.path(), folder.path()).update(false);
    for (name, contents, size) in [
        ("wide.png", png_header(16_384, 8192), "16384x8192"),
        ("row.png", png_header(i32::MAX as u32, 1), "2147483647x1"),
        ("tall.npy", npy_header("(32769, 8192)"), "8192x32769"),
        ("vast.npy", npy_header("(4294967295, 4294967295, 4)"), "4294967295x4294967295"),
    ] {
        let path = folder.path().join(name);
        fs::write(&path, contents).unwrap();
        for error in [Snapshot::load(path).unwrap_err(), golden.check(name, &floats([0.0; 2])).unwrap_err()] {
            assert!(error.to_string().contains(&format!("{size} pixels, above the limit of")), "{error}");
        }
    }
}

#[test]
#[cfg(unix)]
fn an_array_is_not_read_if_its_file_is_longer_than_its_shape() {
    let folder = TempDir::new().unwrap();
    let path = folder.path().join("sparse.npy");
    fs::write(&path, npy_header("(1, 2)")).unwrap();
    fs::File::options().write(true).open(&path).unwrap().set_len(1 << 40).unwrap();
    let error = Snapshot::load(path).unwrap_err();
    assert!(error.to_string().contains("does not fit the shape"), "{error}");
}

#[test]
fn a_refused_write_changes_nothing_and_leaves_nothing() {
    let folder = TempDir::new().unwrap();
    let path = folder.path().join("a.png");
    replace_file(&path, b"old").unwrap();
    assert!(floats([0.0; 2]).save(&path).unwrap_err().to_string().contains("use .npy"));
    let error = replace_file(folder.path().join("absent/a.png"), b"new").unwrap_err();
    assert!(error.to_string().contains("its folder does not exist"));
    assert!(replace_file(folder.path(), b"new").is_err());
    assert_eq!(fs::read(&path).unwrap(), b"old");
    assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 1);
}

/// A limit on file size stands in for a full disk. It binds a whole process, so the test runs itself again.
#[test]
#[cfg(unix)]
fn a_write_that_fails_midway_leaves_the_old_file() {
    const NAME: &str = "golden::a_write_that_fails_midway_leaves_the_old_file";
    if let Some(path) = std::env::var_os("ZRASTER_TEST_LIMITED_FILE") {
        return println!("{}", replace_file(path, &[0; 1 << 16]).unwrap_err());
    }
    let folder = TempDir::new().unwrap();
    let path = folder.path().join("a.npy");
    fs::write(&path, "old").unwrap();
    let mut shell = std::process::Command::new("sh");
    shell.args(["-c", "trap '' XFSZ; ulimit -f 1; exec \"$0\" --exact --nocapture \"$1\""]);
    shell.arg(std::env::current_exe().unwrap()).arg(NAME).env("ZRASTER_TEST_LIMITED_FILE", &path);
    assert!(String::from_utf8(shell.output().unwrap().stdout).unwrap().contains("cannot write"));
    assert_eq!(fs::read(&path).unwrap(), b"old");
    assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 1);
}
