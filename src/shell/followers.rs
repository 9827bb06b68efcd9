//! A device's further built-in panels, which turn with the first and keep their side of it.

use super::Shell;
use super::geometry::Rect;
use super::output::{Mounting, Output, OutputId};
use crate::rotation::Rotation;
use smithay::utils::Point;

pub struct Follower {
    pub id: OutputId,
    pub rotation: Rotation,
    /// The way to it from the first panel, as a unit vector; `None` if it stays where it is.
    side: Option<(f64, f64)>,
}

fn side_of(area: Rect, leader: Rect) -> (f64, f64) {
    if area.loc.x >= leader.loc.x + leader.size.w {
        (1.0, 0.0)
    } else if area.loc.x + area.size.w <= leader.loc.x {
        (-1.0, 0.0)
    } else if area.loc.y < leader.loc.y {
        (0.0, -1.0)
    } else {
        (0.0, 1.0)
    }
}

impl Shell {
    pub fn turns_with_device(&self, id: OutputId) -> bool {
        let is_inside = |output: &Output| {
            output.config.built_in.unwrap_or(output.mounting == Mounting::Internal)
        };
        self.is_built_in(id) || self.output(id).is_some_and(is_inside)
    }

    /// The first built-in panel's transform when `id` has `rotation`; `None` if the policy does not
    /// govern that output.
    pub fn leading_rotation(&self, id: OutputId, rotation: Rotation) -> Option<Rotation> {
        let leader = self.built_in().filter(|it| it.is_enabled() && self.turns_with_device(id))?;
        Some(rotation.plus(
            leader.default_rotation().quarters() - self.output(id)?.default_rotation().quarters(),
        ))
    }

    /// Where the other built-in panels go when the first turns to `to`. Ask before it does.
    pub fn followers(&self, to: Rotation) -> Vec<Follower> {
        let Some(leader) = self.built_in() else { return Vec::new() };
        let from_default = to.quarters() - leader.default_rotation().quarters();
        let step = Rotation::from_quarters(to.quarters() - leader.geometry.rotation.quarters());
        let others =
            self.enabled_outputs().filter(|it| it.id != leader.id && self.turns_with_device(it.id));
        let follow = |output: &Output| {
            let side = if !output.is_placed {
                // As in the laptops that have two: where the keyboard would be, unless the config says.
                let set = output.config.position.zip(Some(leader.default_area()));
                let at_rest = set.map_or((0.0, 1.0), |([x, y], leader)| {
                    side_of(Rect::new((x, y).into(), output.default_area().size), leader)
                });
                let keeps_position = set.is_some() && to == leader.default_rotation();
                (!keeps_position)
                    .then(|| Rotation::from_quarters(from_default).vector_to_upright(at_rest))
            } else {
                (step != Rotation::Normal)
                    .then(|| step.vector_to_upright(side_of(output.area(), leader.area())))
            };
            Follower { id: output.id, rotation: output.default_rotation().plus(from_default), side }
        };
        others.map(follow).collect()
    }

    /// Call when all have their new sizes. The pair stays right of and below where it was.
    pub fn place_followers(&mut self, followers: &[Follower]) {
        for follower in followers {
            let Some(output) = self.output_mut(follower.id) else { continue };
            output.is_placed = true;
            let own = output.area();
            let (Some((x, y)), Some(leader)) = (follower.side, self.built_in()) else { continue };
            let (leader_id, first) = (leader.id, leader.area());
            let corner = Point::from((own.loc.x.min(first.loc.x), own.loc.y.min(first.loc.y)));
            let beyond = |area: Rect, x: f64, y: f64| {
                corner
                    + Point::from((
                        area.size.w * i32::from(x > 0.0),
                        area.size.h * i32::from(y > 0.0),
                    ))
            };
            self.move_output(leader_id, beyond(own, -x, -y));
            self.move_output(follower.id, beyond(first, x, y));
            self.close_gaps_between_outputs();
        }
    }
}
