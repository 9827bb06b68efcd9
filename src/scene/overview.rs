//! The overview: live windows as cards, part of the way from their places.

use super::build::Builder;
use super::{Content, Control, Item, Placement, screens};
use crate::artwork::icons::IconSource;
use crate::look::Tone;
use crate::shell::geometry::{LogicalPoint, Rect, centred, fit, rect, zoomed};
use crate::shell::switcher::{Overview, button_row, card_title};
use crate::shell::window::Window;
use crate::toolkit::Node;

const ICON: i32 = 48;
/// How far an icon hangs below its card.
const ICON_OVERHANG: i32 = 14;

impl Builder<'_> {
    pub(super) fn overview(&mut self, overview: &Overview) {
        let (shell, output) = (self.shell, self.output);
        let progress = overview.progress.at(self.extras.now);
        let usable = output.usable;
        let first = self.items.len();
        self.art(self.solid(Tone::Base), output.geometry.bounds(), Some(Control::LeaveOverview));
        self.items[first].alpha = 0.88;
        let row = button_row(usable.size.w, shell.look);
        let above = rect(usable.loc.x, usable.loc.y, usable.size.w, (usable.size.h - row).max(1));
        let below = rect(usable.loc.x, usable.loc.y + above.size.h, usable.size.w, row);
        self.screen(screens::launch_buttons(shell.look), below);
        let mut cards = shell.cards(overview, output, self.extras.now);
        if cards.is_empty() {
            self.screen(screens::no_open_apps(shell.look), above);
        }
        self.fade_from(first, progress);

        let visible = shell.visible(output.id);
        let carried = overview.carried.map(|(id, from, to)| (id, (to - from).to_i32_round()));
        let is_carried = |id| carried.is_some_and(|(carried, _)| carried == id);
        cards.sort_by_key(|(id, _)| (is_carried(*id), visible.iter().position(|v| v == id)));
        for (id, mut card) in cards {
            let Some(window) = shell.window(id) else { continue };
            if is_carried(id)
                && let Some((_, shift)) = carried
            {
                card.loc += shift;
                if let Some((_, half)) = shell.drop_target(output) {
                    let zone = Item::art(self.solid(Tone::Accent), half, output.geometry, None);
                    self.items.push(zone.faded(0.45));
                }
            }
            if visible.contains(&id) || card.overlaps(output.geometry.bounds()) {
                self.card(window, card, progress, visible.contains(&id));
            }
        }
    }

    fn fade_from(&mut self, first: usize, alpha: f64) {
        self.items[first..].iter_mut().for_each(|item| item.alpha *= alpha as f32);
    }

    fn card(&mut self, window: &Window, card: Rect, progress: f64, in_view: bool) {
        let Some(root) = window.surface() else { return };
        let first = self.items.len();
        let title =
            if window.title().is_empty() { window.name() } else { window.title().to_owned() };
        let height = card_title(self.shell.look);
        let label = rect(card.loc.x, card.loc.y - height, card.size.w, height);
        self.screen(screens::card_title(&title, window.id()), label);
        let plate = rect(card.loc.x - 2, card.loc.y - 2, card.size.w + 4, card.size.h + 4);
        self.art(self.solid(Tone::Button), plate, Some(Control::Card(window.id())));
        self.fade_from(first, progress.powi(3));

        let size = window.toplevel().geometry().size;
        let small = fit(size, card.size);
        let mut corner: LogicalPoint = centred(zoomed(size, small), card).loc.to_f64();
        let mut zoom = small;
        if in_view {
            let (frame, large) = window.frame();
            corner = frame.loc.to_f64() + (corner - frame.loc.to_f64()).upscale(progress);
            zoom = large + (small - large) * progress;
        }
        let mut placement = Placement::of_window(window, self.output.geometry, corner, zoom);
        placement.clip = Some(smithay::utils::Rectangle::new(corner, size.to_f64().upscale(zoom)));
        let content = Content::Tree { root: root.clone(), live: false };
        self.items.push(Item {
            content,
            actor: None,
            placement,
            alpha: if in_view { 1.0 } else { progress as f32 },
        });

        let first = self.items.len();
        let (middle, bottom) = (card.loc.x + card.size.w / 2, card.loc.y + card.size.h);
        let icon = rect(middle - ICON / 2, bottom + ICON_OVERHANG - ICON, ICON, ICON);
        let source = IconSource::AppId(window.app_id().to_owned());
        self.screen(Node::icon(source, "", ICON as f32, false), icon);
        self.fade_from(first, progress.powi(3));
    }
}
