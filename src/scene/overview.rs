//! The overview: each app, or pair of them, as a card with its live windows.

use super::build::Builder;
use super::place::Place;
use super::role::{Actor, Depth, Fit, Role};
use super::windows::Picture;
use super::{Control, Item, screens};
use crate::artwork::icons::IconSource;
use crate::look::Tone;
use crate::shell::geometry::{Rect, centred, fit, rect, zoomed};
use crate::shell::overview::{Card, Overview, button_row, card_title};
use crate::shell::split::Split;
use crate::shell::window::{Window, WindowId};
use crate::toolkit::Node;

const ICON: i32 = 48;
/// How far an icon hangs below its card.
const ICON_OVERHANG: i32 = 14;
/// The backdrop's opacity over a wallpaper.
const OVER_WALLPAPER: f64 = 0.88;

impl Builder<'_> {
    pub(super) fn overview(&mut self, overview: &Overview) {
        let (shell, output) = (self.shell, self.output);
        let mut cards = shell.cards(overview, output, self.extras.now);
        let can_split = cards.iter().flat_map(|card| &card.apps).count() > 1;
        self.overview_backdrop(overview, cards.is_empty() && !overview.is_closing_apps());

        let visible = shell.visible(output.id);
        let carried = |card: &Card| overview.carried.filter(|(id, ..)| card.apps.contains(id));
        let stacking = |card: &Card| visible.iter().position(|id| card.apps.contains(id));
        cards.retain(|it| stacking(it).is_some() || it.area.overlaps(output.geometry.bounds()));
        cards.sort_by_key(|card| (carried(card).is_some(), stacking(card)));
        for card in &cards {
            if carried(card).is_some()
                && let Some((_, half)) = shell.drop_target(output)
            {
                let zone = Item::art(self.solid(Tone::Accent), half, output.geometry, None);
                self.items.push(zone.faded(0.45));
            }
            let first = self.roles.len();
            self.card(card, can_split);
            if let Some((_, from, to)) = carried(card) {
                self.lead_from(first, |place| place.shifted(to - from));
            } else if self.extras.is_scrolling || overview.scroll.is_moving(self.extras.now) {
                self.lead_from(first, |place| place);
            }
            if overview.is_new || overview.held.is_some() {
                self.open_card(first, overview.held, stacking(card).is_some(), &visible);
            }
        }
    }

    /// For the roles from `first` on. What lies beneath the app in use is only uncovered.
    fn open_card(
        &mut self,
        first: usize,
        held: Option<f64>,
        is_in_use: bool,
        visible: &[WindowId],
    ) {
        let is_covered = !self.shell.tiled(self.output.id).is_empty();
        for index in first..self.roles.len() {
            let Role { actor, depth, place, .. } = self.roles[index];
            let own_place = match actor {
                Actor::Window(id) if visible.contains(&id) => {
                    self.shell.window(id).map(|window| self.role_of(window, depth).place)
                }
                _ => None,
            };
            let is_over_app = is_in_use && matches!(actor, Actor::Badge(_));
            let role = &mut self.roles[index];
            match own_place {
                Some(own) => role.led = held.map(|progress| own.toward(place, progress)),
                None if is_covered && !is_over_app => role.entrance = None,
                None => role.led = held.map(|progress| place.faded(progress.powi(2))),
            }
        }
    }

    fn overview_backdrop(&mut self, overview: &Overview, is_empty: bool) {
        let (shell, output) = (self.shell, self.output);
        let (bounds, usable) = (output.geometry.bounds(), output.usable);
        let role_of = |actor, area| {
            let role = Role::new(actor, Depth::Backdrop, Place::filling(area)).fading();
            if shell.tiled(output.id).is_empty() {
                Role { led: overview.held.map(|progress| role.place.faded(progress)), ..role }
            } else {
                Role { entrance: None, ..role }
            }
        };
        let has_wallpaper = self.roles.iter().any(|role| role.depth == Depth::Wallpaper);
        self.cast(role_of(Actor::Overview, bounds), |builder| {
            let base = builder.solid(Tone::Base);
            let base = Item::art(base, bounds, output.geometry, Some(Control::LeaveOverview));
            builder.items.push(base.faded(if has_wallpaper { OVER_WALLPAPER } else { 1.0 }));
        });

        let row = button_row(usable.size.w, shell.look);
        let above = rect(usable.loc.x, usable.loc.y, usable.size.w, (usable.size.h - row).max(1));
        let below = rect(usable.loc.x, usable.loc.y + above.size.h, usable.size.w, row);
        self.cast(role_of(Actor::OverviewButtons, usable), |builder| {
            builder.screen(screens::launch_buttons(shell.look), below);
            if is_empty {
                builder.screen(screens::no_open_apps(shell.look), above);
            }
        });
    }

    fn card(&mut self, card: &Card, can_split: bool) {
        let (shell, area) = (self.shell, card.area);
        let apps: Vec<_> = card.apps.iter().filter_map(|id| shell.window(*id)).collect();
        let Some(first) = apps.first().map(|app| app.id()) else { return };
        let ratio = self.output.split.map_or(0.5, |split| split.ratio);
        let [one, _, other] = Split::divide(ratio, area, self.output.geometry.shape());
        let parts = if apps.len() == 2 { [one, other] } else { [area; 2] };
        let fixture = |actor, depth| Role::new(actor, depth, Place::filling(area)).fading();

        self.cast(fixture(Actor::Card(first), Depth::App), |builder| {
            let title_of = |app: &&Window| {
                if app.title().is_empty() { app.name() } else { app.title().into() }
            };
            let title = apps.iter().map(title_of).collect::<Vec<_>>().join(" | ");
            let height = card_title(shell.look);
            let head = screens::card_head(&title, first, apps.len() == 2, can_split, shell.look);
            builder.screen(head, rect(area.loc.x, area.loc.y - height, area.size.w, height));
            let plate = rect(area.loc.x - 2, area.loc.y - 2, area.size.w + 4, area.size.h + 4);
            builder.art(builder.solid(Tone::Button), plate, Some(Control::Card(first)));
        });
        for (app, part) in apps.iter().zip(parts) {
            self.carded_window(app, part);
            self.art(super::Art::Blank, part, Some(Control::Card(app.id())));
        }
        for (app, part) in apps.iter().zip(parts) {
            shell.dialogs_of(app.id()).for_each(|dialog| self.carded_window(dialog, part));
        }
        self.cast(fixture(Actor::Badge(first), Depth::App), |builder| {
            for (app, part) in apps.iter().zip(parts) {
                let (middle, bottom) = (part.loc.x + part.size.w / 2, part.loc.y + part.size.h);
                let icon = rect(middle - ICON / 2, bottom + ICON_OVERHANG - ICON, ICON, ICON);
                let source = IconSource::AppId(app.app_id().to_owned());
                builder.screen(Node::icon(source, "", ICON as f32, false), icon);
            }
        });
    }

    fn carded_window(&mut self, window: &Window, part: Rect) {
        let own = self.picture_of(window);
        let ratio = |room: i32, length: i32| f64::from(room) / f64::from(length.max(1));
        let [_, most] = window.toplevel().limits();
        // A hidden app keeps the shape that it last had. It is cut to the card's, as its top left.
        let fills = !window.is_floating() && window.slot() == window.pane() && most.w == 0;
        let zoom = match window.parent().and_then(|id| self.shell.window(id)) {
            _ if fills => ratio(part.size.w, own.size.w).max(ratio(part.size.h, own.size.h)),
            Some(parent) => fit(own.size, part.size).min(ratio(part.size.w, parent.pane().size.w)),
            None => fit(own.size, part.size),
        };
        let size = zoomed(own.size, zoom);
        let frame = if fills { Rect::new(part.loc, size) } else { centred(size, part) };
        let picture = Picture { frame, zoom, ..own };
        let room = if window.is_floating() { frame } else { part };
        let colour = self.colour_of(window);
        let place = picture.place_in(room);
        let role = Role {
            picture: picture.size,
            crossfades: true,
            fit: if window.is_floating() { Fit::Whole } else { Fit::Cut(colour.clone()) },
            ..Role::new(Actor::Window(window.id()), Depth::App, place).fading()
        };
        self.cast(role, |builder| {
            if let Some(colour) = colour {
                builder.art(colour, frame.intersection(room).unwrap_or_default(), None);
            }
            builder.picture(window, &picture, Some(room), false);
        });
    }
}
