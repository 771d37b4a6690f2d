//! Captions and subtitles as contents of a scene, each named by all that decides its pixels.

use std::ops::Range;
use std::sync::Arc;

use super::scene::{Content, Source};
use crate::assets::AssetStore;
use crate::base::digest::Digest;
use crate::base::units::Frames;
use crate::model::subtitle_look::Position;
use crate::model::timeline::{Caption, Shot, Subtitle};
use crate::text::{Fonts, ShownSubtitle};

pub fn caption_content(caption: &Caption, store: &Arc<AssetStore>) -> Content {
    let digest = Digest::of(&("caption", caption, fonts_for(caption.texts(), &store.fonts)));
    Content { digest, source: Arc::new(Source::Caption(caption.clone(), store.clone())) }
}

/// What a subtitle shows in which frames: one content, or one for each word that appears.
pub fn subtitle_contents(subtitle: &Subtitle, shot: &Shot, store: &Arc<AssetStore>) -> Vec<(Range<Frames>, Content)> {
    let words = &subtitle.words;
    let fonts = fonts_for(words.label.iter().chain([&words.text]), store.subtitle_fonts());
    let mut look = store.show.look;
    // A subtitle makes way for a board at the top, and for a card in the middle.
    let covers = |caption: &Caption| match caption {
        Caption::Board { .. } => look.position == Some(Position::Top),
        Caption::Card { .. } => look.position == Some(Position::Middle),
        Caption::Menu { .. } => false,
    };
    if shot.captions.iter().any(covers) {
        look.position = None;
    }
    let content = |revealed| {
        let shown = ShownSubtitle { words: words.clone(), look, revealed };
        let digest = Digest::of(&("subtitle", &shown, fonts));
        Content { digest, source: Arc::new(Source::Subtitle(shown, store.clone())) }
    };
    if subtitle.reveal.is_empty() {
        return vec![(subtitle.start..subtitle.end, content(None))];
    }
    let mut contents = Vec::new();
    for (index, step) in subtitle.reveal.iter().enumerate() {
        let end = subtitle.reveal.get(index + 1).map_or(subtitle.end, |next| subtitle.start + next.at);
        contents.push((subtitle.start + step.at..end, content(Some(step.bytes))));
    }
    contents
}

/// The fonts that draw these texts.
fn fonts_for<'t>(texts: impl IntoIterator<Item = &'t String>, fonts: &Fonts) -> Digest {
    let texts: Vec<&str> = texts.into_iter().map(String::as_str).collect();
    Digest::of(&fonts.fingerprint(&texts.join(" ")))
}
