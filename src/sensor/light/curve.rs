//! The brightness for each light. It never falls as the light rises.

use super::ambient::perceived;
use serde::{Deserialize, Serialize};

/// Lux, and shares of the backlight's range.
const UNTAUGHT: [(f64, f64); 5] =
    [(0.0, 0.06), (10.0, 0.15), (100.0, 0.35), (1000.0, 0.7), (5000.0, 1.0)];
/// A lesson replaces the points that are nearer than this: about half or twice the light.
const REACH: f64 = 0.3;

#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
pub struct Lesson {
    pub lux: f64,
    pub brightness: f64,
}

impl Lesson {
    fn allows(self, other: &Self) -> bool {
        let lighter = perceived(other.lux) - perceived(self.lux);
        lighter.abs() >= REACH && lighter * (other.brightness - self.brightness) >= 0.0
    }
}

/// Its lessons, oldest first.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[serde(from = "Vec<Lesson>")]
pub struct Curve(Vec<Lesson>);

impl From<Vec<Lesson>> for Curve {
    fn from(lessons: Vec<Lesson>) -> Self {
        let mut curve = Self::default();
        lessons.into_iter().for_each(|lesson| curve.teach(lesson));
        curve
    }
}

impl Curve {
    pub fn teach(&mut self, lesson: Lesson) {
        if (0.0..f64::INFINITY).contains(&lesson.lux) && (0.0..=1.0).contains(&lesson.brightness) {
            self.0.retain(|earlier| lesson.allows(earlier));
            self.0.push(lesson);
        }
    }

    pub fn at(&self, lux: f64) -> f64 {
        let untaught = UNTAUGHT.map(|(lux, brightness)| Lesson { lux, brightness });
        let kept = untaught.iter().filter(|point| self.0.iter().all(|it| it.allows(point)));
        let mut points: Vec<_> =
            kept.chain(&self.0).map(|it| (perceived(it.lux), it.brightness)).collect();
        points.sort_by(|a, b| a.0.total_cmp(&b.0));
        let light = perceived(lux);
        let next = points.partition_point(|point| point.0 <= light);
        let (below, above) = (points[next.saturating_sub(1)], points[next.min(points.len() - 1)]);
        let share = if above.0 > below.0 { (light - below.0) / (above.0 - below.0) } else { 0.0 };
        below.1 + (above.1 - below.1) * share
    }
}
