//! Checks a screen as a whole: nothing is cut off or overlaps, text has WCAG AA's contrast, and each
//! control suits a finger, a key and a reader. `UPRIGHT_SHEETS=FOLDER` saves each as a PNG.

use super::canvas::Canvas;
use super::node::{Behaviour, Content};
use super::shape::{Drawing, Paint, Pixels};
use super::widgets::FINGER;
use super::{Area, Node, Point, View};
use crate::artwork::Artwork;
use crate::look::{Look, Rgba, Tone};
use std::time::Duration;

/// In logical pixels: 800x1280, and 720x1440 at scale 2, each either way up.
pub const OUTPUTS: [Point; 4] = [(800.0, 1280.0), (1280.0, 800.0), (360.0, 720.0), (720.0, 360.0)];
const NOW: Duration = Duration::ZERO;

pub struct Audit {
    owner: &'static str,
    artwork: Artwork,
    woken: calloop::EventLoop<'static, ()>,
}

impl Audit {
    pub fn new(owner: &'static str) -> Self {
        let (waker, source) = calloop::ping::make_ping().unwrap();
        let woken = calloop::EventLoop::try_new().unwrap();
        woken.handle().insert_source(source, |_, _, _| ()).unwrap();
        Self { owner, artwork: Artwork::new(waker), woken }
    }

    /// Returns whether anything in it scrolls.
    pub fn check<A: Clone>(
        &mut self,
        name: &str,
        room: Point,
        look: Look,
        root: &dyn Fn() -> Node<A>,
    ) -> bool {
        let mut view = View::default();
        view.show(root(), room, look, &self.artwork, NOW);
        while view.layout.is_provisional {
            self.woken.dispatch(Duration::from_secs(1), &mut ()).unwrap();
            view.show(root(), room, look, &self.artwork, NOW);
        }
        let (language, percent) = (look.words.language(), look.text_scale * 100.0);
        let case = format!("{}-{name}-{language}-{percent}-{}x{}", self.owner, room.0, room.1);
        if let Some(folder) = std::env::var_os("UPRIGHT_SHEETS") {
            self.save(&view, &std::path::Path::new(&folder).join(format!("{case}.png")));
        }
        check_places(&view, &case);
        self.check_texts(&view, &case);
        // Contrast does not depend on the words.
        if language == "en" {
            self.check_contrast(&mut view, &case);
        }
        let is_list = |index: &usize| view.list_of(*index) == Some(*index);
        (0..view.layout.nodes.len()).filter(is_list).any(|list| view.scroll_end(list) > 0.0)
    }

    fn check_texts<A: Clone>(&mut self, view: &View<A>, case: &str) {
        for (index, node) in view.layout.nodes.iter().enumerate() {
            let Content::Text(text) = &node.part.content else { continue };
            let shaped = loop {
                match self.artwork.shaped(&text.words) {
                    (shaped, true) => break shaped,
                    _ => self.woken.dispatch(Duration::from_secs(1), &mut ()).unwrap(),
                }
            };
            let (size, width) = (text.size * view.layout.look.text_scale, node.area.w + 1.0);
            let share = shaped.whole_at(size, width, text.most_lines, text.fit);
            let is_in = |kind: &str| {
                let mut nodes = view.layout.ancestry(index).map(|it| &view.layout.nodes[it]);
                nodes.any(|node| node.part.meaning.key.starts_with(kind))
            };
            // Only other people's names may have to be set smaller, and their messages cut short.
            let least = if is_in("app:") { 0.0 } else { 1.0 };
            assert!(
                share.is_some_and(|it| it >= least) || is_in("open:") || is_in("track"),
                "{case}: {:?} fits at {share:?}",
                text.words
            );
            let (_, lines) = shaped.extent(size, width, text.most_lines, text.fit);
            assert!(lines as f32 * size <= node.area.h, "{case}: {:?} is too high", text.words);
        }
    }

    /// Against the pixels beneath each text, with its control at rest and touched.
    fn check_contrast<A: Clone>(&self, view: &mut View<A>, case: &str) {
        for index in 0..view.layout.nodes.len() {
            let Content::Text(text) = &view.layout.nodes[index].part.content else { continue };
            let (words, ink) = (text.words.clone(), view.layout.look.colour(text.tone));
            view.reveal(index, NOW);
            let middle = view.area(index, NOW).middle();
            if view.node_at(middle, NOW).is_some_and(|topmost| topmost > index) {
                continue;
            }
            for pointer in [None, Some(middle)] {
                view.point_at(pointer);
                let mut drawing = view.paint(1.0, &self.artwork, NOW);
                drawing.shapes.retain(|shape| !matches!(shape.paint, Paint::Picture { .. }));
                let spot = Pixels::new(middle.0 as i32, middle.1 as i32, (1, 1));
                let pixels = painted(drawing, view.layout.look, spot);
                let paper = pixels[spot.top as usize * view.size().0 as usize + spot.left as usize];
                let ratio = contrast(ink, paper);
                assert!(ratio >= 4.5, "{case}: {words:?} has a contrast of {ratio}");
            }
        }
    }

    fn save<A: Clone>(&mut self, view: &View<A>, path: &std::path::Path) {
        // What is held stays in the cache, so each round only gains pictures.
        let mut drawing = view.paint(1.0, &self.artwork, NOW);
        while self.artwork.is_busy() {
            self.woken.dispatch(Duration::from_millis(20), &mut ()).unwrap();
            drawing = view.paint(1.0, &self.artwork, NOW);
        }
        let _held = drawing;
        let drawing = view.paint(1.0, &self.artwork, NOW);
        let (bounds, (width, height)) = (drawing.bounds, view.size());
        let pixels = painted(drawing, view.layout.look, bounds);
        let mut encoder = png::Encoder::new(std::fs::File::create(path).unwrap(), width, height);
        encoder.set_color(png::ColorType::Rgba);
        encoder.set_compression(png::Compression::Fastest);
        encoder.write_header().unwrap().write_image_data(pixels.as_flattened()).unwrap();
    }
}

fn check_places<A: Clone>(view: &View<A>, case: &str) {
    let layout = &view.layout;
    let holds = |outer: Area, inner: Area| outer.grown(1.0).within(inner) == Some(inner);
    for (index, node) in layout.nodes.iter().enumerate() {
        let (name, area) = (view.name_of(index), node.area);
        if node.part.is_control() {
            assert!(!name.is_empty(), "{case}: {:?} has no name", node.part.meaning.key);
            // A keyboard gives each touch to the nearest key.
            let is_key = node.parent.is_some_and(|it| view.behaviour(it) == Behaviour::Touch);
            let is_large = is_key || area.w.min(area.h) >= FINGER;
            assert!(is_large, "{case}: {name:?} is too small for a finger: {area:?}");
        }
        let is_in_flow = |it: &usize| {
            let child = &layout.nodes[*it];
            child.part.style.position != taffy::Position::Absolute
                && child.area.w * child.area.h > 0.0
        };
        let children: Vec<_> = layout.children(index).filter(is_in_flow).collect();
        for (number, child) in children.iter().enumerate() {
            let (name, mut inner) = (view.name_of(*child), layout.nodes[*child].area);
            for other in &children[..number] {
                let shared = inner.within(layout.nodes[*other].area);
                assert!(shared.is_none_or(|it| it.w.min(it.h) <= 1.0), "{case}: {name:?} overlaps");
            }
            if view.list_of(index) == Some(index) {
                assert!(area.h >= FINGER, "{case}: the list of {name:?} has no room");
                inner.h = inner.h.min(area.h);
            }
            assert!(holds(area, inner), "{case}: {name:?} at {inner:?} reaches beyond {area:?}");
        }
    }
}

/// Over what lies behind the overview. Only `part` is painted.
fn painted(mut drawing: Drawing, look: Look, part: Pixels) -> Vec<Rgba> {
    drawing.cover(Paint::Rounded { colour: look.colour(Tone::Base), radius: 0 });
    drawing.shapes.rotate_right(1);
    let (width, height) = drawing.bounds.size();
    let mut pixels = vec![[0; 4]; (width * height) as usize];
    Canvas::new(pixels.as_flattened_mut(), width).repaint(&drawing.shapes, part);
    for y in part.top..part.bottom {
        let row = &mut pixels[(y * width) as usize..][part.left as usize..part.right as usize];
        row.iter_mut().for_each(|pixel| pixel.swap(0, 2));
    }
    pixels
}

/// As WCAG 2 defines it, from 1 to 21.
pub fn contrast(a: Rgba, b: Rgba) -> f32 {
    let linear = |level: u8| {
        let level = f32::from(level) / 255.0;
        if level <= 0.04045 { level / 12.92 } else { ((level + 0.055) / 1.055).powf(2.4) }
    };
    let luminance =
        |[r, g, b, _]: Rgba| 0.2126 * linear(r) + 0.7152 * linear(g) + 0.0722 * linear(b);
    let (a, b) = (luminance(a) + 0.05, luminance(b) + 0.05);
    a.max(b) / a.min(b)
}
