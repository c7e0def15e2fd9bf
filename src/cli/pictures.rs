//! The files that may come with a result: `--sheet`, `--cover` and `--save-captions`.

use std::path::{Path, PathBuf};

use beatreel_core::error::{Error, ErrorKind, Result};
use beatreel_core::output::{self, Draft};
use image::ImageFormat;

use crate::render::{Depth, Inputs};
use crate::review::{cover, picture_file, sheet};
use crate::{OverlayContent, Plan};

type Draw = fn(&Plan, &Inputs, ImageFormat) -> Result<Vec<u8>>;

#[derive(clap::Args)]
pub(super) struct PictureFiles {
    /// Also draw the first and last frame of every shot, as a PNG or JPEG file
    #[arg(long, value_name = "FILE")]
    sheet: Option<PathBuf>,
    /// Also save the best frame, as a JPEG or PNG file
    #[arg(long, value_name = "FILE")]
    cover: Option<PathBuf>,
    /// Also write the captions as SRT, timed to the result
    #[arg(long, value_name = "FILE")]
    save_captions: Option<PathBuf>,
}

/// Pictures that have been drawn, and wait for the main result to succeed.
pub(super) struct Pictures {
    files: Vec<(PathBuf, Vec<u8>)>,
    overwrite: bool,
}

impl PictureFiles {
    /// Draws what was asked for. `others` are the command's other outputs.
    pub fn draw(&self, plan: &mut Plan, others: &[&Path], overwrite: bool) -> Result<Pictures> {
        let kinds: [(&str, _, Draw); 2] =
            [("--sheet", &self.sheet, sheet::draw), ("--cover", &self.cover, cover::draw)];
        let files = kinds.iter().filter_map(|(_, file, _)| file.as_deref());
        output::check_distinct(others.iter().copied().chain(files).chain(self.save_captions.as_deref()))?;
        let mut wanted = Vec::new();
        for (option, file, draw) in kinds {
            let Some(file) = file else { continue };
            wanted.push((file, picture_file::format_of(option, file)?, draw));
            output::check(file, overwrite, &plan.protected())?;
        }

        let mut files = Vec::new();
        if let Some(file) = &self.save_captions {
            output::check(file, overwrite, &plan.protected())?;
            if !plan
                .timeline
                .overlays
                .iter()
                .any(|overlay| matches!(overlay.content, OverlayContent::Captions(_)))
            {
                return Err(Error::new(ErrorKind::Usage, "--save-captions needs --captions"));
            }
            files.push((file.clone(), plan.timeline.to_srt().into_bytes()));
        }
        if !wanted.is_empty() {
            let inputs = Inputs::inspect(&mut plan.timeline, Depth::Headers);
            timeline::refuse(&inputs.problems)?;
            for (file, format, draw) in wanted {
                files.push((file.clone(), draw(plan, &inputs, format)?));
            }
        }
        Ok(Pictures { files, overwrite })
    }
}

impl Pictures {
    /// Runs `write`, which makes the main result. The pictures appear only if it succeeds.
    pub fn save_with<T>(&self, write: impl FnOnce() -> Result<T>) -> Result<T> {
        let draft =
            |(file, bytes): &(PathBuf, Vec<u8>)| Draft::create(file, self.overwrite, &[])?.with(bytes);
        let drafts: Vec<Draft> = self.files.iter().map(draft).collect::<Result<_>>()?;
        let written = write()?;
        drafts.into_iter().try_for_each(|draft| draft.commit().map(drop)).map(|()| written)
    }
}
