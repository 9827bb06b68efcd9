//! Our own symbols: lines on a square of 24, as SVG path data. They need no icon theme.

use crate::look::Rgba;
use svgtypes::{SimplePathSegment, SimplifyingPathParser};
use tiny_skia::{LineCap, LineJoin, Paint, Path, PathBuilder, Pixmap, Stroke, Transform};

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub struct Symbol(&'static str);

pub const APPS: Symbol = Symbol("M4 4h6v6h-6z M14 4h6v6h-6z M4 14h6v6h-6z M14 14h6v6h-6z");
pub const SEARCH: Symbol = Symbol("M4 10.5a6.5 6.5 0 1 0 13 0a6.5 6.5 0 1 0-13 0 M15.5 15.5l5 5");
pub const CLOSE: Symbol = Symbol("M6 6l12 12 M18 6l-12 12");
pub const SPLIT: Symbol = Symbol("M3 5h7v14h-7z M14 5h7v14h-7z");
pub const WHOLE: Symbol = Symbol("M3 5h18v14h-18z");
pub const RESIZE: Symbol = Symbol("M21 4l-17 17 M21 14l-7 7");
/// A tilted tablet between two arrows.
pub const ROTATE: Symbol = Symbol(
    "M10.5 6.9l6.6 6.6l-3.6 3.6l-6.6-6.6z M15 1.2l-2.1 2.1l2.1 2.1 M9 22.8l2.1-2.1l-2.1-2.1 M13.2 3.3q6.6 .6 7.5 7.5 M10.8 20.7q-6.6-.6-7.5-7.5",
);
pub const BATTERY: Symbol = Symbol(
    "M4 6.5h14a2 2 0 0 1 2 2v7a2 2 0 0 1-2 2h-14a2 2 0 0 1-2-2v-7a2 2 0 0 1 2-2z M22.7 10.7v2.6",
);
pub const BOLT: Symbol = Symbol("M13.5 3l-7 10h5l-1 8l7-10h-5z");
pub const WIFI: Symbol = Symbol(
    "M2.5 9a14 14 0 0 1 19 0 M5.7 12.5a9.3 9.3 0 0 1 12.6 0 M8.9 16a4.6 4.6 0 0 1 6.2 0 M11.9 19.5h.2",
);
/// From the weakest signal to the strongest.
pub const WIFI_BARS: [Symbol; 4] = [
    Symbol("M11.9 19.5h.2"),
    Symbol("M8.9 16a4.6 4.6 0 0 1 6.2 0 M11.9 19.5h.2"),
    Symbol("M5.7 12.5a9.3 9.3 0 0 1 12.6 0 M8.9 16a4.6 4.6 0 0 1 6.2 0 M11.9 19.5h.2"),
    WIFI,
];
pub const BIN: Symbol = Symbol("M4 6.5h16 M9 6.5v-3h6v3 M6 6.5l1 14h10l1-14 M10 10.5v6 M14 10.5v6");
pub const WIRED: Symbol = Symbol("M9 3h6v5h-6z M3 16h6v5h-6z M15 16h6v5h-6z M12 8v4 M6 16v-4h12v4");
pub const MOBILE: Symbol = Symbol("M4.5 20v-3 M9.5 20v-7 M14.5 20v-11 M19.5 20v-16");
pub const STRUCK_OUT: Symbol = Symbol("M4 3.5l16 17");
pub const BLUETOOTH: Symbol = Symbol("M7 7.5l10 9l-5 4.5v-18l5 4.5l-10 9");
pub const ROTATION_LOCK: Symbol = Symbol(
    "M21.5 12a9.5 9.5 0 1 1-2.5-6.4 M19.6 1.9v4.1h-4.1 M8.7 11.5h6.6v4.8h-6.6z M10 11.5v-1.8a2 2 0 0 1 4 0v1.8",
);
pub const ROTATION_HOLD: Symbol =
    Symbol("M21.5 12a9.5 9.5 0 1 1-2.5-6.4 M19.6 1.9v4.1h-4.1 M9.8 9v6 M14.2 9v6");
/// A tablet with an app's title bar.
pub const PORTRAIT: Symbol = Symbol("M6 3h12v18h-12z M6 7.5h12");
pub const LANDSCAPE: Symbol = Symbol("M3 6h18v12h-18z M3 10h18");
pub const UNDO: Symbol = Symbol("M9 4l-5 5l5 5 M4 9h10.5a5.5 5.5 0 0 1 0 11h-4.5");
pub const TURN_LEFT: Symbol =
    Symbol("M11 12h10v9h-10z M17 7.5a8 8 0 0 0-12.5 3.5 M3.2 6.2l1.1 5l5-1.1");
pub const TURN_RIGHT: Symbol =
    Symbol("M3 12h10v9h-10z M7 7.5a8 8 0 0 1 12.5 3.5 M20.8 6.2l-1.1 5l-5-1.1");
pub const KEYBOARD: Symbol = Symbol(
    "M4 5.5h16a2 2 0 0 1 2 2v9a2 2 0 0 1-2 2h-16a2 2 0 0 1-2-2v-9a2 2 0 0 1 2-2z M6.4 10h.2 M10.1 10h.2 M13.7 10h.2 M17.4 10h.2 M8 14.5h8",
);
pub const SCREENSHOT: Symbol = Symbol(
    "M3.5 8v-2.5a2 2 0 0 1 2-2h2.5 M16 3.5h2.5a2 2 0 0 1 2 2v2.5 M20.5 16v2.5a2 2 0 0 1-2 2h-2.5 M8 20.5h-2.5a2 2 0 0 1-2-2v-2.5 M9 12a3 3 0 1 0 6 0a3 3 0 1 0-6 0",
);
pub const MIRROR: Symbol =
    Symbol("M7 8v-2a2 2 0 0 1 2-2h11a2 2 0 0 1 2 2v7a2 2 0 0 1-2 2h-6 M2 11h9v10h-9z");
pub const PADLOCK: Symbol = Symbol(
    "M7 10.5h10a2 2 0 0 1 2 2v6.5a2 2 0 0 1-2 2h-10a2 2 0 0 1-2-2v-6.5a2 2 0 0 1 2-2z M8 10.5v-3.5a4 4 0 0 1 8 0v3.5 M12 15v1.5",
);
pub const MOON: Symbol = Symbol("M10.5 3.5a8.7 8.7 0 1 0 10 10a7.3 7.3 0 0 1-10-10z");
pub const LOG_OUT: Symbol =
    Symbol("M10 4h-4a2 2 0 0 0-2 2v12a2 2 0 0 0 2 2h4 M10 12h11 M17 8l4 4l-4 4");
pub const POWER: Symbol = Symbol("M12 3v9 M7 6.3a8.2 8.2 0 1 0 10 0");
pub const SUN: Symbol = Symbol(
    "M8 12a4 4 0 1 0 8 0a4 4 0 1 0-8 0 M12 2.5v2 M12 19.5v2 M2.5 12h2 M19.5 12h2 M5.3 5.3l1.4 1.4 M17.3 17.3l1.4 1.4 M5.3 18.7l1.4-1.4 M17.3 6.7l1.4-1.4",
);
pub const SPEAKER: Symbol =
    Symbol("M3 9.5h3.5l5-4.5v14l-5-4.5h-3.5z M15.3 9a4.5 4.5 0 0 1 0 6 M18.3 6a8.7 8.7 0 0 1 0 12");
pub const MUTED: Symbol = Symbol("M3 9.5h3.5l5-4.5v14l-5-4.5h-3.5z M16 9.5l5 5 M21 9.5l-5 5");
pub const ALERT: Symbol = Symbol("M12 3.5l9.5 16.5h-19z M12 10v4 M11.9 17h.2");
/// To the left.
pub const ARROW: Symbol = Symbol("M20 12h-16 M10 6l-6 6l6 6");
pub const SHIFT: Symbol = Symbol("M12 4l8.5 9h-4.5v6h-8v-6h-4.5z");
pub const CAPS_LOCK: Symbol = Symbol("M12 2.5l8.5 9h-4.5v5h-8v-5h-4.5z M8 21h8");
pub const ERASE: Symbol = Symbol("M8 5h14v14h-14l-6-7z M11.5 9l6 6 M17.5 9l-6 6");
pub const ENTER: Symbol = Symbol("M20 6v8h-16 M9 9l-5 5l5 5");
pub const GLOBE: Symbol =
    Symbol("M3 12a9 9 0 1 0 18 0a9 9 0 1 0-18 0h18 M12 3a13 13 0 0 0 0 18a13 13 0 0 0 0-18");
pub const PAD: Symbol = Symbol(
    "M5.5 4h1 M11.5 4h1 M17.5 4h1 M5.5 9.3h1 M11.5 9.3h1 M17.5 9.3h1 M5.5 14.7h1 M11.5 14.7h1 M17.5 14.7h1 M11.5 20h1",
);
pub const HIDE_KEYBOARD: Symbol =
    Symbol("M3 3.5h18v11h-18z M7.4 7.3h.2 M11.9 7.3h.2 M16.4 7.3h.2 M9 11h6 M8.5 18.5l3.5 3l3.5-3");
/// Two sliders.
pub const SETTINGS: Symbol = Symbol(
    "M3 7.5h9 M18 7.5h3 M12 7.5a3 3 0 1 0 6 0a3 3 0 1 0-6 0 M3 16.5h3 M12 16.5h9 M6 16.5a3 3 0 1 0 6 0a3 3 0 1 0-6 0",
);
pub const PLUS: Symbol = Symbol("M12 5v14 M5 12h14");
pub const STAR: Symbol =
    Symbol("M12 3l2.8 5.9l6.4 .8l-4.7 4.4l1.2 6.4l-5.7-3.1l-5.7 3.1l1.2-6.4l-4.7-4.4l6.4-.8z");
pub const EYE: Symbol =
    Symbol("M2 12q10-13 20 0q-10 13-20 0z M9.3 12a2.7 2.7 0 1 0 5.4 0a2.7 2.7 0 1 0-5.4 0");
pub const BELL: Symbol = Symbol("M4 17.5h16l-2-3v-5a6 6 0 0 0-12 0v5z M10 21h4");
pub const QUIET: Symbol = Symbol("M3 12a9 9 0 1 0 18 0a9 9 0 1 0-18 0 M7.5 12h9");
pub const PLAY: Symbol = Symbol("M7 4l13 8l-13 8z");
pub const PAUSE: Symbol = Symbol("M6 4.5h3v15h-3z M15 4.5h3v15h-3z");
pub const SKIP: Symbol = Symbol("M5 5l10 7l-10 7z M19 5v14");
pub const SKIP_BACK: Symbol = Symbol("M19 5l-10 7l10 7z M5 5v14");
pub const MINUS: Symbol = Symbol("M5 12h14");
pub const TICK: Symbol = Symbol("M4.5 12.5l5 5l10-11");
pub const PICTURE: Symbol = Symbol("M3 4.5h18v15h-18z M3 17l5.5-6l5 5l2.5-2.5l5 4.5 M15.4 9h.2");
/// A tablet, with a mark at its top.
pub const TABLET: Symbol = Symbol(
    "M7 2h10a2 2 0 0 1 2 2v16a2 2 0 0 1-2 2h-10a2 2 0 0 1-2-2v-16a2 2 0 0 1 2-2z M12 16v-8 M9 11l3-3l3 3",
);
pub const LYING: Symbol = Symbol("M7 11h15l-5 6h-15z M3 21h18 M12 8v-5.5 M9.5 5l2.5-2.5l2.5 2.5");
pub const SPINNER: Symbol = Symbol("M12 3a9 9 0 1 1-9 9");
/// A finger comes in from the bottom edge of a screen.
pub const SWIPE: Symbol = Symbol(
    "M5 2h14a3 3 0 0 1 3 3v14a3 3 0 0 1-3 3h-14a3 3 0 0 1-3-3v-14a3 3 0 0 1 3-3z M12 22v-12 M8.5 13.5l3.5-3.5l3.5 3.5",
);

impl Symbol {
    /// On a square of `side` pixels, turned clockwise by `degrees`.
    pub fn paint(
        self,
        side: u32,
        [r, g, b, a]: Rgba,
        degrees: f32,
        line_width: f32,
    ) -> Option<Pixmap> {
        let (mut pixmap, zoom) = (Pixmap::new(side, side)?, side as f32 / 24.0);
        let place = Transform::from_rotate_at(degrees, 12.0, 12.0).post_scale(zoom, zoom);
        let mut paint = Paint::default();
        paint.set_color_rgba8(r, g, b, a);
        let (line_cap, line_join) = (LineCap::Round, LineJoin::Round);
        let pen = Stroke { width: line_width / zoom, line_cap, line_join, ..Stroke::default() };
        pixmap.stroke_path(&self.path()?, &paint, &pen, place, None);
        Some(pixmap)
    }

    fn path(self) -> Option<Path> {
        let mut path = PathBuilder::new();
        for segment in SimplifyingPathParser::from(self.0) {
            match segment.ok()? {
                SimplePathSegment::MoveTo { x, y } => path.move_to(x as f32, y as f32),
                SimplePathSegment::LineTo { x, y } => path.line_to(x as f32, y as f32),
                SimplePathSegment::Quadratic { x1, y1, x, y } => {
                    path.quad_to(x1 as f32, y1 as f32, x as f32, y as f32)
                }
                SimplePathSegment::CurveTo { x1, y1, x2, y2, x, y } => {
                    path.cubic_to(x1 as f32, y1 as f32, x2 as f32, y2 as f32, x as f32, y as f32)
                }
                SimplePathSegment::ClosePath => path.close(),
            }
        }
        path.finish()
    }
}
