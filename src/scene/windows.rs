//! The windows in view, with the divider and the frames that we draw for them.

use super::build::Builder;
use super::{Art, Control, Item, Placement, screens};
use crate::config::values::Colour;
use crate::look::Tone;
use crate::rotation::orientation::Shape;
use crate::shell::geometry::{LogicalPoint, Rect, centred, rect};
use crate::shell::split::Split;
use crate::shell::window::{TITLE_BAR, Window, WindowId};
use crate::toolkit::{symbols, widgets};

/// How wide the divider is to a finger.
const DIVIDER_REACH: i32 = 28;
const GRIP: i32 = 28;
const MODAL_SHADE: f64 = 0.3;

impl Builder<'_> {
    pub(super) fn windows(&mut self) {
        let (shell, id) = (self.shell, self.output.id);
        let tiled = shell.tiled(id);
        match shell.slide().filter(|slide| slide.output == id) {
            Some(slide) => {
                let size = self.output.geometry.bounds().size.to_f64();
                let across = slide.from.inward().upscale((size.w, size.h));
                let progress = slide.progress.at(self.extras.now);
                self.group(&slide.outgoing, across.upscale(progress));
                self.group(&slide.incoming, across.upscale(progress - 1.0));
                self.art(Art::Blank, self.output.usable, Some(Control::Shield));
            }
            None => self.group(&tiled, LogicalPoint::default()),
        }
        let above = shell.visible(id).into_iter().filter(|id| !tiled.contains(id));
        for window in above.filter_map(|id| shell.window(id)) {
            if window.is_modal()
                && let Some(parent) = window.parent()
            {
                self.shade(parent);
            }
            self.window(window);
        }
    }

    /// Over the parent of a modal dialog.
    fn shade(&mut self, id: WindowId) {
        let Some(window) = self.shell.window(id) else { return };
        let area = if window.is_floating() { window.frame().0 } else { window.pane() };
        let shade = Item::art(
            Art::Solid(Colour([0; 3])),
            area,
            self.output.geometry,
            Some(Control::Shield),
        );
        self.items.push(shade.faded(MODAL_SHADE));
    }

    /// One app or a split, moved by `shift`.
    fn group(&mut self, windows: &[WindowId], shift: LogicalPoint) {
        let (shell, first) = (self.shell, self.items.len());
        for window in windows.iter().filter_map(|id| shell.window(*id)) {
            self.window(window);
        }
        if windows.len() == 2
            && let Some(split) = self.output.split
        {
            self.divider(split);
        }
        for Item { placement, .. } in &mut self.items[first..] {
            placement.origin += shift;
            placement.clip.iter_mut().for_each(|clip| clip.loc += shift);
        }
    }

    fn divider(&mut self, split: Split) {
        let [_, line, _] =
            Split::divide(split.ratio, self.output.usable, self.output.geometry.shape());
        let (handle, reach) = match self.output.geometry.shape() {
            Shape::Wide => ((4, 56), (DIVIDER_REACH, line.size.h)),
            Shape::Tall => ((56, 4), (line.size.w, DIVIDER_REACH)),
        };
        self.art(self.solid(Tone::Base), line, None);
        self.screen(widgets::pill(Tone::Quiet).whole(), centred(handle.into(), line));
        self.art(Art::Blank, centred(reach.into(), line), Some(Control::Divider));
    }

    fn window(&mut self, window: &Window) {
        let Some(root) = window.surface() else { return };
        let (cover, geometry) = ((self.extras.cover_of)(root), self.output.geometry);
        if let Some(placement) = self.held(root, window.resize()) {
            return self.items.push(Item::tree(root, placement));
        }
        if let Some((still, placement)) = cover.still.zip(self.before_seamless_turn(root)) {
            self.items.push(Item::tree(root, placement).faded(0.0));
            return self.items.push(still.where_it_was());
        }
        let still = if window.is_floating() { None } else { cover.still };
        let (frame, zoom) = still.map_or(window.frame(), |it| it.frame_in(window.slot(), geometry));
        let clip = (!window.is_floating()).then(|| window.slot().to_f64());
        if !window.is_floating() {
            let fills_slot = frame.contains_rect(window.slot());
            if window.slot() != window.pane() || window.is_fullscreen() && !fills_slot {
                self.art(Art::Solid(Colour([0; 3])), window.pane(), Some(Control::Shield));
            }
            let has_gap = cover.has_gap && still.is_none();
            if (!fills_slot || has_gap)
                && let Some(colour) = cover.colour
            {
                self.art(Art::Solid(colour), window.slot(), Some(Control::Shield));
            }
        }
        if window.has_title_bar() {
            self.title_bar(window, frame);
        }
        let corner = frame.loc.to_f64();
        let live = Placement { clip, ..Placement::of_window(window, geometry, corner, zoom) };
        // Under its still, the window is unseen and yet takes touches and has its menus.
        self.items.push(Item::tree(root, live).faded(if still.is_some() { 0.0 } else { 1.0 }));
        let in_its_place = Placement { zoom, clip, ..Placement::at(geometry, corner) };
        self.items.extend(still.map(|still| still.at(in_its_place)));
        self.items.extend(cover.fading.map(|(still, alpha)| still.where_it_was().faded(alpha)));
        let [least, most] = window.toplevel().limits();
        if window.has_title_bar() && (least != most || least.w == 0) {
            let corner = frame.loc + frame.size;
            let grip = rect(corner.x - GRIP * 2 / 3, corner.y - GRIP * 2 / 3, GRIP, GRIP);
            let disc = widgets::disc(symbols::RESIZE, GRIP as f32, Tone::Button);
            self.screen(disc.on_press(Control::Grip(window.id())), grip);
        }
    }

    fn title_bar(&mut self, window: &Window, frame: Rect) {
        let (x, y, width) = (frame.loc.x, frame.loc.y - TITLE_BAR, frame.size.w);
        let outline = rect(x - 1, y - 1, width + 2, frame.size.h + TITLE_BAR + 2);
        self.art(self.solid(Tone::Base), outline, None);
        let bar = rect(x, y, width, TITLE_BAR);
        self.art(self.solid(Tone::Button), bar, Some(Control::TitleBar(window.id())));
        let title = rect(x + TITLE_BAR, y, width - 2 * TITLE_BAR, TITLE_BAR);
        self.screen(screens::title(window.title()), title);
        let close = rect(x + width - TITLE_BAR, y, TITLE_BAR, TITLE_BAR);
        self.screen(screens::close_button(window.id(), self.shell.look), close);
    }
}
