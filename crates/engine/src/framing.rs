//! Looks at photos and clips, and turns every `"fit": "auto"` of a timeline into a framing.

use std::collections::{HashMap, HashSet};
use std::path::{Path, PathBuf};

use beatreel_core::context::{Context, Stage};
use beatreel_core::error::{Error, Result};
use beatreel_core::framing::Camera;
use beatreel_core::geometry::Size;
use beatreel_core::motion::{Fit, View};
use beatreel_core::parallel;
use media::video::Facts;
use media::{photo, video};
use picture::director::{self, Brief};
use picture::study::Study;
use plan::design::Sights;
use timeline::{Clip, Colour, Pane, Shot, Shown, Timeline};

/// The photos that have been looked at.
pub(crate) struct PhotoStudies {
    /// What shows through transparency, if the photos are studied and not just tried.
    study_on: Option<Colour>,
    seen: HashMap<PathBuf, Result<Option<Study>>>,
}

impl PhotoStudies {
    /// Unless they are to be `studied`, photos are only tried.
    pub fn new(studied: bool, background: Colour) -> Self {
        Self { study_on: studied.then_some(background), seen: HashMap::new() }
    }

    pub fn sights(&self) -> Sights<'_> {
        let photos = self
            .seen
            .iter()
            .filter_map(|(file, study)| Some((file.as_path(), &study.as_ref().ok()?.as_ref()?.sight)));
        Sights { photos: photos.collect(), ..Sights::default() }
    }

    /// Looks at those of `photos` that are new, side by side. It fails only if it is cancelled.
    pub fn view<'a>(&mut self, photos: impl Iterator<Item = &'a Path>, context: &Context) -> Result<()> {
        let mut known = HashSet::new();
        let new: Vec<&Path> =
            photos.filter(|&photo| !self.seen.contains_key(photo) && known.insert(photo)).collect();
        let study_on = self.study_on;
        let look = move |photo: &Path| match study_on {
            Some(background) => Study::of_file(photo, background.0).map(Some),
            None => picture::decode::verify(photo).map(|()| None),
        };
        let seen =
            context.map(Stage::Studying, &new, parallel::cores(), |path| photo::read(path, context, look))?;
        self.seen.extend(new.into_iter().map(PathBuf::from).zip(seen));
        Ok(())
    }

    /// Why a photo that has been looked at cannot be used.
    pub fn fault(&self, photo: &Path) -> Option<&Error> {
        self.seen.get(photo)?.as_ref().err()
    }

    /// Frames the shots that ask for it, after looking at any photo that is new.
    pub fn frame(&mut self, timeline: &mut Timeline, context: &Context) -> Result<()> {
        self.view(
            timeline
                .photos()
                .filter(|(_, photo)| photo.fit == Fit::Auto)
                .map(|(_, photo)| photo.source.as_path()),
            context,
        )?;
        let mut turns: HashMap<&Path, usize> = HashMap::new();
        let mut cameras = Vec::new();
        for pane in timeline.panes() {
            let Shown::Photo(photo) = pane.shown else { continue };
            let (shot, canvas) = (&timeline.shots[pane.shot], timeline.canvas);
            // In a collage and on a card, a photo is as it was first shown.
            let turn = if shot.tiles().is_empty() {
                *turns.entry(&photo.source).and_modify(|turn| *turn += 1).or_default()
            } else {
                0
            };
            cameras.push(match self.seen.get(&photo.source).filter(|_| photo.fit == Fit::Auto) {
                Some(Ok(Some(study))) => {
                    let seconds = canvas
                        .time_of(canvas.frame_at(timeline.end_of(pane.shot)) - canvas.frame_at(shot.at))
                        .0;
                    director::direct(
                        study,
                        &Brief { canvas: pane.size, camera: timeline.camera(photo), seconds, turn },
                    )
                }
                Some(Err(error)) => return Err(error.clone().within(format!("shot {}", pane.shot + 1))),
                _ => timeline.camera(photo),
            });
        }
        let pictures = timeline.shots.iter_mut().flat_map(Shot::pictures_mut);
        let photos =
            pictures.filter_map(|picture| if let Shown::Photo(photo) = picture { Some(photo) } else { None });
        for (photo, Camera { fit, motion, subject, room, zoom, .. }) in photos.zip(cameras) {
            (photo.fit, photo.motion, photo.subject, photo.room, photo.zoom) =
                (fit, motion, subject, room, zoom);
        }
        frame_clips(timeline, context)
    }
}

/// Gives each video shot that asks for it one crop: on a face if one stays in view, or on the action.
fn frame_clips(timeline: &mut Timeline, context: &Context) -> Result<()> {
    let (canvas, spans): (_, Vec<_>) =
        (timeline.canvas, timeline.spans().map(|(_, frames)| frames).collect());
    let mut sizes = HashMap::new();
    let mut waiting = Vec::new();
    for (number, pane) in timeline.panes().enumerate() {
        let Shown::Video(clip @ Clip { fit: Fit::Auto, .. }) = pane.shown else { continue };
        let size =
            sizes.entry(&clip.source).or_insert_with(|| Facts::of(&clip.source, context)).clone()?.size();
        let is_cropped = size.shown_on(pane.size).iter().any(|&share| share < 0.98);
        waiting.extend((is_cropped && clip.view == View::default()).then_some((number, pane, clip, size)));
    }
    let choose =
        |&(number, Pane { shot: index, size: room, .. }, clip, size): &(usize, Pane, &Clip, Size)| {
            let length = canvas.time_of(spans[index].end - spans[index].start);
            let (stats, heads) = video::look_at(&clip.source, clip.from.0, length.0, context)
                .map_err(|error| error.within(format!("shot {}", index + 1)))?;
            let mut view = plan::view_of_action(stats.iter().map(|frame| frame.bands), size, room, 1.0);
            let largest = heads
                .iter()
                .filter_map(|heads| heads.iter().max_by(|a, b| a.extent()[0].total_cmp(&b.extent()[0])));
            let mut centres: Vec<[f64; 2]> = largest.map(|head| head.centre()).collect();
            centres.sort_by(|a, b| a[0].total_cmp(&b[0]));
            if 2 * centres.len() > heads.len() {
                [view.x, view.y] = centres[centres.len() / 2].map(|at| (at * 1000.0).round() / 1000.0);
            }
            Ok((number, view))
        };
    let views: HashMap<usize, View> =
        context.map(Stage::Surveying, &waiting, 2, choose)?.into_iter().collect::<Result<_>>()?;
    for (index, picture) in timeline.shots.iter_mut().flat_map(Shot::pictures_mut).enumerate() {
        if let Shown::Video(clip @ Clip { fit: Fit::Auto, .. }) = picture {
            (clip.fit, clip.view) = (Fit::Cover, views.get(&index).copied().unwrap_or(clip.view));
        }
    }
    Ok(())
}
