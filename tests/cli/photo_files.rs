//! Photos as people have them. ImageMagick and libheif's encoder write the files.

use std::fs;

use image::RgbImage;

use crate::witness::distance;
use crate::workdir::Workdir;

/// Within the gamut of print, so that every format can hold them.
const QUARTERS: [[u8; 3]; 4] = [[190, 70, 60], [70, 150, 90], [70, 100, 160], [225, 190, 150]];
const PROFILES: &str = "/usr/share/color/icc/ghostscript";
const STILL: &str = "-a clicks.wav --duration 1 --size 96x128 --fit cover --moves still -y";

fn with_original() -> Workdir {
    let dir = Workdir::new();
    dir.photo("original.png", 192, 256, |x, y| QUARTERS[(x / 96 + y / 128 * 2) as usize]);
    dir
}

fn shown(dir: &Workdir, photo: &str) -> RgbImage {
    dir.run(&format!("plan {photo} {STILL} --cover shown.png"));
    dir.picture("shown.png")
}

#[track_caller]
fn assert_quarters(dir: &Workdir, photo: &str, expected: [[u8; 3]; 4], tolerance: u8) {
    let picture = shown(dir, photo);
    let seen = [(24, 32), (72, 32), (24, 96), (72, 96)].map(|place| picture[place].0);
    assert!(seen.iter().zip(expected).all(|(&a, b)| distance(a, b) <= tolerance), "{photo}: {seen:?}");
}

#[test]
fn every_format_gives_the_same_picture_whatever_its_name() {
    let dir = with_original();
    for recipe in [
        "-interlace plane JPEG",
        "-colorspace CMYK JPEG",
        "-sampling-factor 4:2:0 -resize 191x255! JPEG",
        "-interlace PNG PNG24",
        "PNG48",
        "PNG64",
        "PNG8",
        "WEBP",
        "-define webp:lossless=true WEBP",
        "GIF",
        "-compress LZW TIFF",
        "-depth 16 TIFF",
        "-colorspace CMYK TIFF",
        "-type TrueColor -compress JPEG TIFF",
        "BMP",
        "BMP3",
    ] {
        let name = format!("{}.JPG", recipe.replace([' ', ':'], "_").trim_start_matches('-'));
        dir.tool("convert", &format!("original.png -type TrueColor {recipe}:{name}"));
        assert_quarters(&dir, &name, QUARTERS, 4);
    }
    dir.tool("convert", "original.png PNG48:deep.png");
    dir.tool("convert", "original.png PNG24:plain.png");
    for (name, options) in [("heic", "plain.png"), ("avif", "-A plain.png"), ("deep-heic", "-b 10 deep.png")]
    {
        dir.tool("heif-enc", &format!("-q 90 -o {name}.jpg {options}"));
        assert_quarters(&dir, &format!("{name}.jpg"), QUARTERS, 4);
    }
    dir.ffmpeg("-i plain.png -pix_fmt yuv420p10le -colorspace smpte170m -cpu-used 8 deep.avif");
    assert_quarters(&dir, "deep.avif", QUARTERS, 4);
    dir.tool("convert", "original.png -type Palette palette.tif");
    assert_quarters(&dir, "palette.tif", QUARTERS, 4);
    dir.tool("convert", "-size 30x40 xc:gray(100) -colorspace Gray grey.jpg");
    assert_quarters(&dir, "grey.jpg", [[100; 3]; 4], 2);
}

#[test]
fn colour_profiles_are_converted_to_srgb() {
    let dir = with_original();
    dir.write("p3.icc", moxcms::ColorProfile::new_display_p3().encode().unwrap());
    let from_srgb = format!("original.png -type TrueColor -profile {PROFILES}/srgb.icc -profile");
    for (profile, name) in [
        ("p3.icc", "p3.jpg"),
        ("a98.icc", "PNG32:adobe.png"),
        ("p3.icc", "p3.webp"),
        ("a98.icc", "adobe.jpg"),
        ("a98.icc", "adobe.tif"),
        ("default_cmyk.icc", "print.jpg"),
    ] {
        let profile = if profile == "p3.icc" { profile.into() } else { format!("{PROFILES}/{profile}") };
        dir.tool("convert", &format!("{from_srgb} {profile} -quality 98 {name}"));
        assert_quarters(&dir, name.trim_start_matches("PNG32:"), QUARTERS, 6);
    }
    dir.tool("heif-enc", "-q 90 -o p3.heic p3.jpg");
    assert_quarters(&dir, "p3.heic", QUARTERS, 6);
}

#[test]
fn all_eight_orientations_stand_upright_and_a_heic_is_turned_only_once() {
    let dir = with_original();
    let undo =
        ["", "-flop", "-rotate 180", "-flip", "-transpose", "-rotate 270", "-transverse", "-rotate 90"];
    for (orientation, undo) in (1..).zip(undo) {
        dir.tool("convert", &format!("original.png -type TrueColor {undo} -quality 98 plain.jpg"));
        let exif = [
            b"Exif\0\0MM\0\x2A\0\0\0\x08\0\x01\x01\x12\0\x03\0\0\0\x01\0",
            &[orientation][..],
            &[0; 6],
            b"GPS 59.9N",
        ]
        .concat();
        let plain = dir.read("plain.jpg");
        let name = format!("{orientation}.jpg");
        dir.write(&name, [&plain[..2], &[0xFF, 0xE1, 0, exif.len() as u8 + 2], &exif, &plain[2..]].concat());
        assert_quarters(&dir, &name, QUARTERS, 4);
    }
    // A phone writes the turn twice: in the EXIF data, and in a box that older encoders leave out.
    dir.tool("heif-enc", "-q 90 -o turned.heic 6.jpg");
    let mut heic = dir.read("turned.heic");
    let find = |name: &[u8]| heic.windows(4).position(|bytes| bytes == name);
    let spare = find(b"irot").or(find(b"pixi")).unwrap();
    heic[spare..spare + 5].copy_from_slice(b"irot\x03");
    dir.write("turned.heic", heic);
    assert_quarters(&dir, "turned.heic", QUARTERS, 4);

    dir.run(&format!("make 6.jpg turned.heic {STILL} --every 1 --cover cover.jpg"));
    for output in ["reel.mp4", "cover.jpg"] {
        assert!(!dir.read(output).windows(9).any(|bytes| bytes == b"GPS 59.9N"));
    }
}

#[test]
fn photos_of_any_size_work_with_every_fit() {
    let dir = Workdir::new();
    let sizes = [(1, 1), (2, 1), (1, 3000), (3000, 7), (9, 9), (333, 777)];
    for (width, height) in sizes {
        dir.photo(&format!("odd/{width}x{height}.png"), width, height, |x, y| {
            QUARTERS[((x + y) / 3 % 4) as usize]
        });
    }
    for fit in ["auto", "cover", "contain", "blur", "extend"] {
        dir.run(&format!("make odd -a clicks.wav --duration 6 --every 1 --size 90x160 -y --pulse --transition whip --fit {fit}"));
        assert_eq!(dir.video("reel.mp4").colours().len(), 150);
    }
}

#[test]
fn a_photo_of_108_megapixels_works_and_one_past_the_limit_is_refused() {
    let dir = Workdir::new();
    dir.ffmpeg("-f lavfi -i color=c=0x808080:s=12000x9000 -frames:v 1 large.jpg");
    assert_quarters(&dir, "large.jpg", [[128; 3]; 4], 2);

    let mut bytes = dir.read("large.jpg");
    let size = bytes.windows(2).position(|marker| marker == [0xFF, 0xC0]).unwrap() + 5;
    bytes[size..size + 4].fill(0xF0);
    dir.write("huge.jpg", &bytes[..2000]);
    dir.attempt(&format!("plan huge.jpg {STILL}")).assert_fails(&["huge.jpg", "250 megapixels"]);
}

#[test]
fn a_folders_clutter_is_passed_over_and_a_damaged_photo_only_if_it_was_not_named() {
    let dir = with_original();
    for name in [".DS_Store", "._0.jpg", "Thumbs.db", "IMG_1.AAE", "notes.txt"] {
        dir.write(format!("cards/{name}"), b"\0\x05\x16\x07 clutter");
    }
    assert_eq!(dir.run("plan cards -a clicks.wav").err, "");

    dir.tool("convert", "original.png +noise Random PNG24:noise.png");
    for kind in ["png", "webp", "gif", "bmp", "heic"] {
        let name = format!("cards/0a.{kind}");
        dir.tool("convert", &format!("noise.png {name}"));
        let mut bytes = dir.read(&name);
        let middle = bytes.len() / 2;
        if kind == "png" {
            bytes[middle..middle + 500].fill(0)
        } else {
            bytes.truncate(middle)
        }
        dir.write(&name, bytes);
        for fit in ["auto", "cover"] {
            let options = format!("-a clicks.wav --duration 3 --every 1 --size 90x160 -y --fit {fit}");
            let run = dir.run(&format!("make cards {options}"));
            assert!(run.err.contains(&name) && run.err.lines().count() == 1, "{run:?}");
            dir.attempt(&format!("plan cards/0.png {name} {options}")).assert_fails(&[&name]);
        }
        fs::remove_file(dir.path(name)).unwrap();
    }
}

#[test]
fn a_tiff_with_a_palette_and_a_jpeg_xl_show_the_same_as_a_png() {
    let dir = Workdir::empty();
    dir.photo("a.png", 67, 64, |x, y| {
        [[255, 0, 0], [0, 85, 170], [170, 255, 0], [85; 3]][(x / 34 + y / 32 * 2) as usize]
    });
    for (name, options) in [
        ("8.tiff", "-depth 8 -compress lzw"),
        ("2.tiff", "-depth 2"),
        ("big-end.tiff", "-depth 4 -define tiff:endian=msb"),
    ] {
        dir.tool("convert", &format!("a.png -type Palette {options} {name}"));
    }
    dir.ffmpeg("-i a.png -distance 0 a.jxl");
    let shown = |name: &str| {
        dir.render_shots([64, 64], 0.2, serde_json::json!([{ "at": 0, "photo": name }]));
        dir.read("reel.mp4")
    };
    let expected = shown("a.png");
    for name in ["8.tiff", "2.tiff", "big-end.tiff", "a.jxl"] {
        assert!(shown(name) == expected, "{name}");
    }
    dir.write("cut.jxl", dir.read("a.jxl").split_last_chunk::<8>().unwrap().0);
    dir.clicks("clicks.wav", 120.0, 8.0);
    dir.attempt("make cut.jxl -a clicks.wav -y").assert_fails(&["cut.jxl is cut short"]);
}
