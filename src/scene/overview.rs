//! The overview: live windows as cards, part of the way from their places.

use super::art::{self, Art, Text};
use super::build::Builder;
use super::{Content, Control, Item, Placement};
use crate::shell::geometry::{LogicalPoint, Rect, centred, fit, rect, zoomed};
use crate::shell::switcher::{BUTTON_ROW, CARD_TITLE, Overview};
use crate::shell::window::Window;

const ICON: i32 = 48;
/// How far an icon hangs below its card.
const ICON_OVERHANG: i32 = 14;

impl Builder<'_> {
    pub(super) fn overview(&mut self, overview: &Overview) {
        let (shell, output) = (self.shell, self.output);
        let progress = overview.progress.at(self.extras.now);
        let usable = output.usable;
        let first = self.items.len();
        self.art(Art::Solid(art::DEEP), output.geometry.bounds(), Some(Control::LeaveOverview));
        self.items[first].alpha = 0.88;
        let row = usable.loc.y + usable.size.h - BUTTON_ROW;
        self.buttons(rect(usable.loc.x, row, usable.size.w, BUTTON_ROW - 16));
        let mut cards = shell.cards(overview, output, self.extras.now);
        if cards.is_empty() {
            self.art(Art::Text(Text::new("No apps are open", 20)), usable, None);
        }
        self.fade_from(first, progress);

        let visible = shell.visible(output.id);
        let carried = overview.carried.map(|(id, from, to)| (id, (to - from).to_i32_round()));
        let is_carried = |id| carried.is_some_and(|(carried, _)| carried == id);
        cards.sort_by_key(|(id, _)| (is_carried(*id), visible.iter().position(|v| v == id)));
        for (id, mut card) in cards {
            let Some(window) = shell.window(id) else { continue };
            if let Some((_, shift)) = carried.filter(|_| is_carried(id)) {
                card.loc += shift;
                if let Some((_, half)) = shell.drop_target(output) {
                    let zone = Item::art(Art::Solid(art::ACCENT), half, output.geometry, None);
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
        let label = rect(card.loc.x, card.loc.y - CARD_TITLE, card.size.w, CARD_TITLE);
        self.art(Art::Text(Text::new(&title, 15)), label, Some(Control::Card(window.id())));
        let plate = rect(card.loc.x - 2, card.loc.y - 2, card.size.w + 4, card.size.h + 4);
        self.art(Art::Solid(art::SURFACE), plate, Some(Control::Card(window.id())));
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
            placement,
            alpha: if in_view { 1.0 } else { progress as f32 },
        });

        let first = self.items.len();
        let (middle, bottom) = (card.loc.x + card.size.w / 2, card.loc.y + card.size.h);
        let icon = rect(middle - ICON / 2, bottom + ICON_OVERHANG - ICON, ICON, ICON);
        self.art(Art::AppIcon(window.app_id().to_owned()), icon, None);
        self.fade_from(first, progress.powi(3));
    }
}
