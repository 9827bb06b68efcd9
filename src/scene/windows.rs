//! The windows in view, with the divider and the frames that we draw for them.

use super::build::Builder;
use super::cover::Still;
use super::place::Place;
use super::role::{Actor, Depth, Fit, Role, shrunk};
use super::{Art, Control, Item, Placement, screens};
use crate::config::values::Colour;
use crate::look::Tone;
use crate::rotation::orientation::Shape;
use crate::shell::geometry::{Rect, centred, rect};
use crate::shell::split::Split;
use crate::shell::window::{TITLE_BAR, Window, WindowId};
use crate::toolkit::{symbols, widgets};
use smithay::utils::{Logical, Size};

/// How wide the divider is to a finger.
const DIVIDER_REACH: i32 = 28;
const GRIP: i32 = 28;
const MODAL_SHADE: f64 = 0.3;
const BLACK: Art = Art::Solid(Colour([0; 3]));

/// What a window shows, and where.
pub(super) struct Picture<'a> {
    /// In place of the live window.
    pub still: Option<&'a Still>,
    /// At a zoom of 1.
    pub size: Size<i32, Logical>,
    pub frame: Rect,
    pub zoom: f64,
}

impl Picture<'_> {
    pub fn place_in(&self, room: Rect) -> Place {
        Place { corner: self.frame.loc.to_f64(), zoom: self.zoom, ..Place::filling(room) }
    }
}

impl<'a> Builder<'a> {
    pub(super) fn windows(&mut self) {
        let (shell, id) = (self.shell, self.output.id);
        let tiled = shell.tiled(id);
        let slide = shell.slide().filter(|slide| slide.output == id);
        let first = self.roles.len();
        self.apps(&tiled);
        if let Some(slide) = slide {
            let across = slide.across(self.output);
            match slide.held {
                Some(progress) => {
                    self.lead_from(first, |place| place.shifted(across.upscale(progress)));
                    let first = self.roles.len();
                    self.apps(&slide.incoming);
                    let dialogs = slide.incoming.iter().flat_map(|app| shell.dialogs_of(*app));
                    dialogs.for_each(|dialog| self.floating(dialog));
                    self.lead_from(first, |place| place.shifted(across.upscale(progress - 1.0)));
                }
                None => self.slide_in_from(first),
            }
        }
        let above = shell.visible(id).into_iter().filter(|id| !tiled.contains(id));
        for window in above.filter_map(|id| shell.window(id)) {
            let first = self.roles.len();
            self.floating(window);
            let Some(slide) = slide.filter(|_| tiled.contains(&shell.app_of(window.id()))) else {
                continue;
            };
            let across = slide.across(self.output);
            match slide.held {
                Some(share) => self.lead_from(first, |it| it.shifted(across.upscale(share))),
                None => self.slide_in_from(first),
            }
        }
    }

    fn slide_in_from(&mut self, first: usize) {
        let Some(slide) = self.shell.slide() else { return };
        let back = slide.across(self.output).upscale(-1.0);
        for role in &mut self.roles[first..] {
            role.entrance = Some(role.place.shifted(back));
        }
    }

    fn floating(&mut self, window: &Window) {
        if window.is_modal()
            && let Some(parent) = window.parent().and_then(|id| self.shell.window(id))
        {
            let area = if parent.is_floating() { parent.frame().0 } else { parent.pane() };
            let shade = Item::art(BLACK, area, self.output.geometry, Some(Control::Shield));
            let role = Role::new(Actor::Shade(window.id()), Depth::Dialog, Place::filling(area));
            let role = Role { fit: Fit::Cut(None), ..role.fading() };
            self.cast(role, |builder| builder.items.push(shade.faded(MODAL_SHADE)));
        }
        self.window_unless_launched(window, Depth::Dialog);
    }

    /// One app or a split. The one in use is on top, so that it uncovers the other.
    fn apps(&mut self, apps: &[WindowId]) {
        let shell = self.shell;
        let split = self.output.split.filter(|_| apps.len() == 2);
        let shape = self.output.geometry.shape();
        let line = split.map(|split| Split::divide(split.ratio, self.output.usable, shape)[1]);
        let (handle, reach) = match (shape, line.unwrap_or_default().size) {
            (Shape::Wide, line) => ((4, 56), (DIVIDER_REACH, line.h)),
            (Shape::Tall, line) => ((56, 4), (line.w, DIVIDER_REACH)),
        };
        if let Some(line) = line {
            let base = self.solid(Tone::Base);
            let role = Role::new(Actor::Divider(apps[0]), Depth::App, Place::filling(line));
            let role =
                Role { fit: Fit::Cut(Some(base.clone())), floor: Some(base.clone()), ..role };
            self.cast(self.as_app(role), |builder| {
                builder.art(base, line, None);
                builder.screen(widgets::pill(Tone::Quiet).whole(), centred(handle.into(), line));
            });
        }
        for window in shell.windows().iter().filter(|window| apps.contains(&window.id())) {
            self.window_unless_launched(window, Depth::App);
        }
        if let Some(line) = line {
            self.art(Art::Blank, centred(reach.into(), line), Some(Control::Divider));
        }
    }

    /// An app that was called for grows over the last one. Any other has only been uncovered.
    fn as_app(&self, role: Role) -> Role {
        let entrance = self.shell.has_called_up_app().then(|| shrunk(role.place));
        Role { entrance, led: self.extras.is_resizing.then_some(role.place), ..role }
    }

    fn window_unless_launched(&mut self, window: &Window, depth: Depth) {
        if self.shell.launch().is_none_or(|launch| launch.window != Some(window.id())) {
            self.window(window, depth);
        }
    }

    pub(super) fn picture_of(&self, window: &Window) -> Picture<'a> {
        let cover = window.surface().map(self.extras.cover_of).unwrap_or_default();
        match cover.still {
            Some(still) => {
                let (frame, zoom) = still.frame_for(window, self.output.geometry);
                Picture { still: Some(still), size: still.size, frame, zoom: zoom * still.zoom() }
            }
            None => {
                let (frame, zoom) = window.frame();
                Picture { still: None, size: window.toplevel().geometry().size, frame, zoom }
            }
        }
    }

    /// Of a window in its own place.
    pub(super) fn role_of(&self, window: &Window, depth: Depth) -> Role {
        let picture = self.picture_of(window);
        let room = if window.is_floating() { picture.frame } else { window.pane() };
        let role = Role {
            picture: picture.size,
            crossfades: !self.extras.is_resizing,
            ..Role::new(Actor::Window(window.id()), depth, picture.place_in(room))
        };
        if window.is_floating() {
            let is_stacked = self.shell.has_called_up_app() || window.parent().is_none();
            let role =
                Role { led: self.extras.is_resizing.then_some(role.place), ..role.growing() };
            return Role { entrance: role.entrance.filter(|_| is_stacked), ..role };
        }
        let own = self.colour_of(window).unwrap_or(self.solid(Tone::Base));
        let fill = if has_black_bars(window, &picture) { BLACK } else { own };
        self.as_app(Role { fit: Fit::Cut(Some(fill.clone())), floor: Some(fill), ..role })
    }

    /// Once it has been resized.
    pub(super) fn colour_of(&self, window: &Window) -> Option<Art> {
        (self.extras.cover_of)(window.surface()?).colour.map(Art::Solid)
    }

    pub(super) fn window(&mut self, window: &Window, depth: Depth) {
        self.cast(self.role_of(window, depth), |builder| builder.window_items(window));
    }

    fn window_items(&mut self, window: &Window) {
        let Some(root) = window.surface() else { return };
        let cover = (self.extras.cover_of)(root);
        if let Some(placement) = self.held(root, window.resize()) {
            return self.items.push(Item::tree(root, placement));
        }
        if let Some((still, placement)) = cover.still.zip(self.before_seamless_turn(root)) {
            self.items.push(Item::tree(root, placement).faded(0.0));
            return self.items.push(still.where_it_was());
        }
        let picture = self.picture_of(window);
        let frame = picture.frame;
        if !window.is_floating() {
            if has_black_bars(window, &picture) {
                self.art(BLACK, window.pane(), Some(Control::Shield));
            }
            let has_gap = cover.has_gap && picture.still.is_none();
            if (!frame.contains_rect(window.slot()) || has_gap)
                && let Some(colour) = self.colour_of(window)
            {
                self.art(colour, window.slot(), Some(Control::Shield));
            }
        }
        if window.has_title_bar() {
            self.title_bar(window, frame);
        }
        self.picture(window, &picture, (!window.is_floating()).then(|| window.slot()), true);
        self.items.extend(cover.fading.map(|(still, alpha)| still.where_it_was().faded(alpha)));
        let [least, most] = window.toplevel().limits();
        if window.has_title_bar() && (least != most || least.w == 0) {
            let corner = frame.loc + frame.size;
            let grip = rect(corner.x - GRIP * 2 / 3, corner.y - GRIP * 2 / 3, GRIP, GRIP);
            let disc = widgets::disc(symbols::RESIZE, GRIP as f32, Tone::Button);
            self.screen(disc.on_press(Control::Grip(window.id())), grip);
        }
    }

    /// Under its still, a `live` window is unseen and yet takes touches and has its menus.
    pub(super) fn picture(
        &mut self,
        window: &Window,
        picture: &Picture,
        clip: Option<Rect>,
        live: bool,
    ) {
        let Some(root) = window.surface() else { return };
        let (geometry, corner) = (self.output.geometry, picture.frame.loc.to_f64());
        let clip = clip.map(|clip| clip.to_f64());
        let placement =
            Placement { clip, ..Placement::of_window(window, geometry, corner, picture.zoom) };
        let tree = Item::new(super::Content::Tree { root: root.clone(), live }, placement);
        self.items.push(tree.faded(if picture.still.is_some() { 0.0 } else { 1.0 }));
        self.items.extend(picture.still.map(|still| {
            let zoom = picture.zoom / still.zoom();
            still.at(Placement { zoom, clip, ..Placement::at(geometry, corner) })
        }));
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

fn has_black_bars(window: &Window, picture: &Picture) -> bool {
    window.slot() != window.pane()
        || window.is_fullscreen() && !picture.frame.contains_rect(window.slot())
}
