//! What has been released must keep working: the surface, a program written against it, and a batch's folder.

mod program;
mod surface;

use std::fs::File;
use std::time::{Duration, SystemTime};

use serde_json::json;

use crate::workdir::Workdir;

const FORMATS: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/formats");

#[test]
fn a_program_written_against_the_first_release_still_makes_its_reel() {
    let dir = Workdir::new();
    program::main(&dir.path(""));
    assert_eq!(dir.video("reel.mp4").stream("v")["nb_read_packets"], "100");
}

#[test]
fn a_batch_made_by_the_first_release_is_unchanged_until_an_option_is() {
    // As the sample was made, with spellings that only its records remember.
    const TYPED: &str = "batch products.csv -a song.wav --duration 0:01 --size 32X32 --fps 5 --style Bold --fit auto \
        --moves still,zoom-in --pulse --logo pot.png --accent navy --for telegram --cover --json";
    // First the files' times tell that nothing has changed, and then only their content can.
    for seconds in [1_700_000_000, 1_800_000_000] {
        let dir = Workdir::empty();
        dir.tool("cp", &format!("-r {FORMATS}/batch-v1/. ."));
        for name in ["pot.png", "song.wav"] {
            File::open(dir.path(name))
                .unwrap()
                .set_modified(SystemTime::UNIX_EPOCH + Duration::from_secs(seconds))
                .unwrap();
        }
        assert_eq!(dir.run(TYPED).json()["unchanged"], 1);
        assert_eq!(dir.run(&TYPED.replace("navy", "red")).json()["made"], 1);

        let respelt = json!({ "command": "batch", "catalogue": "products.csv", "audio": "song.wav", "duration": 1,
            "size": "32x32", "fps": 5, "style": "bold", "moves": ["still", "zoom-in"], "pulse": true, "logo": "./pot.png",
            "accent": "#f00", "for": "telegram", "cover": true });
        dir.write("request.json", respelt.to_string());
        assert_eq!(dir.run("run request.json").json()["unchanged"], 1);
    }
}
