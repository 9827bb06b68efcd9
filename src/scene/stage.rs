//! Moves what an output shows from where it was to where the scene has it. The scene, and so input,
//! is always where things will be; only the frames that are drawn come from here.

use super::cover::Still;
use super::place::{Area, Place};
use super::role::{Actor, Depth, Exit, Fit, Role};
use super::{Art, Content, Item, Scene};
use crate::shell::geometry::OutputGeometry;
use crate::util::spring::Spring;
use std::time::Duration;

/// Any more that leave or change at one time are cut.
const MOST_STILLS: usize = 32;
/// In lags. Nothing waits longer for rest, since a client can keep its own surface moving.
pub const LONGEST_MOTION: u32 = 25;
/// A crossfade's spring runs from this to 0.
const OPAQUE: f64 = 100.0;

/// What one pass tells the stage, besides the roles.
pub struct Cues<'a> {
    pub scene: &'a Scene,
    pub geometry: OutputGeometry,
    pub now: Duration,
    /// Of the springs. With none, everything is put in its place.
    pub lag: Duration,
    /// How an actor leaves from that place.
    pub exit_of: &'a dyn Fn(&Role, Place) -> Exit,
    /// A copy of an actor as the last frame had it.
    pub still_of: &'a mut dyn FnMut(Actor) -> Option<Still>,
}

#[derive(Default)]
pub struct Stage {
    /// Bottom first.
    players: Vec<Player>,
    geometry: Option<OutputGeometry>,
}

struct Player {
    role: Role,
    spring: Spring<8>,
    /// Where the last frame had it.
    drawn: Option<Place>,
    /// Its items, if none is a client's, since those can be drawn again as they are.
    art: Option<Vec<Item>>,
    /// Its room is not yet its own, so it has no floor.
    is_appearing: bool,
    /// What it showed before its size changed, with that picture's opacity.
    before: Option<(Past, Spring<1>)>,
    /// What stands in for it since it left the scene.
    ghost: Option<Past>,
    /// Its ghost stays while others move, until then at most.
    stays_until: Duration,
}

/// Items, and the place that they were laid out for.
struct Past {
    items: Vec<Item>,
    place: Place,
}

impl Stage {
    /// Returns whether the next frame may differ from the last.
    pub fn update(&mut self, roles: Vec<Role>, mut cues: Cues) -> bool {
        let is_new_panel = self.geometry.replace(cues.geometry) != Some(cues.geometry);
        if is_new_panel {
            cues.lag = Duration::ZERO;
        }
        let mut has_changed = self.is_moving(cues.now);
        let mut spare_stills = MOST_STILLS.saturating_sub(self.still_count());
        let mut earlier = std::mem::take(&mut self.players);
        for role in roles {
            let is_heir = |player: &Player| {
                role.depth == Depth::Launch && player.role.actor == Actor::Placeholder
            };
            let found = earlier.iter().position(|player| player.role.actor == role.actor);
            let found = found.or_else(|| earlier.iter().position(is_heir));
            let mut player = found.map_or_else(|| Player::new(&role), |at| earlier.remove(at));
            has_changed |= player.role != role || player.ghost.is_some();
            player.play(role, &mut spare_stills, &mut cues);
            self.players.push(player);
        }
        has_changed |= !earlier.is_empty();
        if !cues.lag.is_zero() {
            for player in earlier {
                self.see_off(player, &mut spare_stills, &mut cues);
            }
        }
        self.retire(cues.now);
        has_changed || self.is_moving(cues.now)
    }

    fn see_off(&mut self, mut player: Player, spare_stills: &mut usize, cues: &mut Cues) {
        if player.ghost.is_none() {
            let shown = player.place(cues.now);
            player.role.exit = (cues.exit_of)(&player.role, shown);
            let goal = match player.role.exit {
                Exit::Cut => return,
                Exit::Stay => shown,
                Exit::Beneath(place) | Exit::Above(place) => place,
            };
            let art = player.art.take().map(|items| Past { items, place: player.role.place });
            let Some(past) = art.or_else(|| player.last_picture(spare_stills, cues)) else {
                return;
            };
            player.ghost = Some(past);
            player.before = None;
            let stays = player.role.exit == Exit::Stay;
            player.stays_until = cues.now + cues.lag * if stays { LONGEST_MOTION } else { 0 };
            player.spring.aim(goal.values(), cues.now, cues.lag);
        }
        let (depth, is_above) = (player.role.depth, matches!(player.role.exit, Exit::Above(_)));
        let is_lower = |other: &Player| {
            let is_lower_peer = is_above || other.ghost.is_some();
            other.role.depth < depth || other.role.depth == depth && is_lower_peer
        };
        let index = self.players.iter().rposition(is_lower).map_or(0, |lower| lower + 1);
        self.players.insert(index, player);
    }

    fn retire(&mut self, now: Duration) {
        let is_moving = self.is_moving(now);
        self.players.retain_mut(|player| {
            let is_in_flight = player.spring.is_moving(now);
            player.is_appearing &= is_in_flight;
            player.before.take_if(|(_, alpha)| !is_in_flight && !alpha.is_moving(now));
            player.ghost.is_none() || is_in_flight || is_moving && now < player.stays_until
        });
    }

    pub fn is_moving(&self, now: Duration) -> bool {
        self.players.iter().any(|player| {
            player.spring.is_moving(now)
                || player.before.as_ref().is_some_and(|(_, alpha)| alpha.is_moving(now))
        })
    }

    /// The furthest that any edge goes between two times, roughly.
    pub fn travel(&self, from: Duration, to: Duration) -> f64 {
        let steps = self.players.iter().flat_map(|player| {
            let edges = player.spring.at(from).into_iter().zip(player.spring.at(to)).take(4);
            edges.map(|(before, after)| (after - before).abs())
        });
        steps.fold(0.0, f64::max)
    }

    /// Whether its last update was for this geometry, so that a change can move.
    pub fn is_set_for(&self, geometry: OutputGeometry) -> bool {
        self.geometry == Some(geometry)
    }

    /// The room that an actor has now, in the scene or on its way out.
    pub fn area_of(&self, actor: Actor, now: Duration) -> Option<Area> {
        let player = self.players.iter().find(|player| player.role.actor == actor)?;
        Some(player.place(now).area)
    }

    pub fn still_count(&self) -> usize {
        let pasts = self.players.iter().flat_map(|player| {
            player.ghost.iter().chain(player.before.as_ref().map(|(past, _)| past))
        });
        let items = pasts.flat_map(|past| &past.items);
        items.filter(|item| matches!(item.content, Content::Still(_))).count()
    }

    /// What to draw for a frame that will be seen at `time`. `scene` is that of the last update.
    pub fn frame(&mut self, scene: &Scene, time: Duration) -> Scene {
        let Some(geometry) = self.geometry else { return scene.clone() };
        let (mut floors, mut items, mut next) = (Vec::new(), Vec::new(), 0);
        let is_moving = self.is_moving(time);
        for player in &mut self.players {
            let Player { role, spring, .. } = &*player;
            let values = if is_moving { spring.at(time) } else { spring.target() };
            let is_in_place = values == role.place.values();
            let place = if is_in_place {
                role.place
            } else {
                Place::from_values(values).on_pixels(geometry.scale)
            };
            player.drawn = place.area.overlaps(geometry.bounds().to_f64()).then_some(place);
            let role = &player.role;
            let mut own = Vec::new();
            if let Some(ghost) = &player.ghost {
                own.extend(ghost.seen_at(place, &role.fit));
            } else {
                items.extend_from_slice(scene.0.get(next..role.items.start).unwrap_or_default());
                next = role.items.end;
                let laid_out = scene.0.get(role.items.clone()).unwrap_or_default();
                if !is_in_place && !player.is_appearing {
                    let floor = role.floor.clone();
                    floors.extend(floor.map(|art| filling(art, role.place.area, geometry)));
                }
                own = player.live_items(laid_out, place, time, geometry);
            }
            items.extend(own.into_iter().map(|item| Item { actor: Some(role.actor), ..item }));
        }
        items.extend_from_slice(scene.0.get(next..).unwrap_or_default());
        floors.extend(items);
        Scene(floors)
    }
}

impl Player {
    fn new(role: &Role) -> Self {
        let from = role.led.or(role.entrance).unwrap_or(role.place);
        Self {
            role: role.clone(),
            spring: Spring::resting_at(from.values()),
            drawn: None,
            art: None,
            is_appearing: from.alpha < 1.0 || from.area.size != role.place.area.size,
            before: None,
            ghost: None,
            stays_until: Duration::ZERO,
        }
    }

    fn place(&self, now: Duration) -> Place {
        Place::from_values(self.spring.at(now))
    }

    fn play(&mut self, role: Role, spare_stills: &mut usize, cues: &mut Cues) {
        let Cues { now, lag, .. } = *cues;
        // A picture that changes size in every frame must not be copied in every frame.
        let has_just_changed =
            self.before.as_ref().is_some_and(|(_, alpha)| alpha.at(now)[0] > OPAQUE / 2.0);
        if lag.is_zero() {
            self.spring = Spring::resting_at(role.place.values());
            self.before = None;
        } else if role.crossfades && role.picture != self.role.picture && !has_just_changed {
            let mut alpha = Spring::resting_at([OPAQUE]);
            alpha.aim([0.0], now, lag);
            self.before = self.last_picture(spare_stills, cues).map(|past| (past, alpha));
        }
        match role.led {
            Some(led) => self.spring.lead(led.values(), now, lag),
            None => self.spring.aim(role.place.values(), now, lag),
        }
        let items = cues.scene.0.get(role.items.clone()).unwrap_or_default();
        let is_art = items.iter().all(|item| matches!(item.content, Content::Art { .. }));
        self.art = is_art.then(|| items.to_vec());
        self.ghost = None;
        self.role = role;
    }

    fn last_picture(&self, spare_stills: &mut usize, cues: &mut Cues) -> Option<Past> {
        let place = self.drawn?;
        *spare_stills = spare_stills.checked_sub(1)?;
        Some(Past { items: vec![(cues.still_of)(self.role.actor)?.where_it_was()], place })
    }

    fn live_items(
        &self,
        laid_out: &[Item],
        place: Place,
        time: Duration,
        geometry: OutputGeometry,
    ) -> Vec<Item> {
        let Role { fit, picture, .. } = &self.role;
        let before = self.before.as_ref();
        let old = || before.into_iter().flat_map(|(past, _)| past.seen_at(place, fit));
        let mut items = Vec::new();
        if place == self.role.place {
            items.extend_from_slice(laid_out);
        } else {
            let covered = Area::new(place.corner, picture.to_f64().upscale(place.zoom));
            if let Fit::Cut(fill) = fit
                && !covered.contains_rect(place.area)
            {
                let fill = fill.clone().map(|art| filling(art, place.area, geometry));
                items.extend(fill.map(|item| item.faded(place.alpha)));
                items.extend(old());
            }
            items.extend(laid_out.iter().map(|item| fit.moved(item, self.role.place, place)));
        }
        if let Some((_, alpha)) = before.filter(|(_, alpha)| alpha.is_moving(time)) {
            items.extend(old().map(|item| item.faded(alpha.at(time)[0] / OPAQUE)));
        }
        items
    }
}

impl Past {
    fn seen_at(&self, place: Place, fit: &Fit) -> impl Iterator<Item = Item> {
        self.items.iter().map(move |item| fit.moved(item, self.place, place))
    }
}

fn filling(art: Art, area: Area, geometry: OutputGeometry) -> Item {
    let mut item = Item::art(art, geometry.bounds(), geometry, None);
    item.placement.clip = Some(area);
    item
}
