//! The bar: a way home, the time, and the state of the rotation lock, network and battery.

use super::{FINGER, Facts, Marks, Target};
use crate::ui::draw::{self, Align, Area, Drawing, Paint, Point, TextStyle, symbols};
use crate::ui::services::{Battery, Link};

pub const HEIGHT: u32 = FINGER as u32;
const SYMBOL: f32 = 20.0;
const PITCH: f32 = 32.0;

pub fn draw(drawing: &mut Drawing, facts: &Facts, marks: Marks) {
    let bounds = drawing.bounds;
    drawing.paint(Paint::Gradient(&[draw::NIGHT]), bounds);
    drawing.target(Target::OpenControls, bounds);
    let home = Area::new(0.0, 0.0, 64.0, bounds.h);
    drawing.target(Target::ToggleHome, home);
    let clock = Area::around(bounds.middle(), 104.0, 36.0);
    for (target, area) in
        [(Target::ToggleHome, home.inset(6.0, 6.0)), (Target::OpenControls, clock)]
    {
        if marks.has(target) {
            drawing.pill(area, draw::white(30));
        }
    }
    drawing.symbol(symbols::APPS, home.middle(), SYMBOL, draw::WHITE);
    drawing.text(&facts.time, clock, TextStyle(18.0, 255, Align::Centre));

    // From the right end, leftwards.
    let (mut x, y) = (bounds.w - 20.0, bounds.h / 2.0);
    if let Some(battery) = facts.battery {
        // On a narrow output the figure would run into the time.
        if bounds.w >= 480.0 {
            let words = format!("{}%", battery.percent);
            x -= 5.0 + 9.0 * words.len() as f32;
            drawing.text(
                &words,
                Area::new(x, y - 12.0, 60.0, 24.0),
                TextStyle(15.0, 255, Align::Left),
            );
            x -= 6.0;
        }
        draw_battery(drawing, battery, (x - 12.0, y));
        x -= 24.0;
        if battery.is_plugged_in {
            drawing.symbol(symbols::BOLT, (x - 7.0, y), 16.0, draw::GOOD);
            x -= 12.0;
        }
        x -= PITCH - SYMBOL;
    }
    if let Some(network) = &facts.network {
        let middle = (x - SYMBOL / 2.0, y);
        let (symbol, colour) = match network.link {
            Link::Wifi => (symbols::WIFI, draw::WHITE),
            Link::Wired => (symbols::WIRED, draw::WHITE),
            Link::Mobile => (symbols::MOBILE, draw::WHITE),
            Link::Connecting | Link::Offline => (symbols::WIFI, draw::white(100)),
        };
        drawing.symbol(symbol, middle, SYMBOL, colour);
        if network.link == Link::Offline {
            drawing.symbol(symbols::STRUCK_OUT, middle, SYMBOL, draw::WHITE);
        }
        x -= PITCH;
    }
    if facts.status.locked {
        drawing.symbol(symbols::ROTATION_LOCK, (x - SYMBOL / 2.0, y), SYMBOL, draw::WHITE);
    }
}

fn draw_battery(drawing: &mut Drawing, battery: Battery, (x, y): Point) {
    let colour = match battery {
        Battery { is_plugged_in: true, .. } => draw::GOOD,
        _ if battery.is_low() => draw::DANGER,
        _ => draw::WHITE,
    };
    drawing.symbol(symbols::BATTERY, (x, y), 24.0, draw::white(draw::QUIET));
    let charge = (14.0 * f32::from(battery.percent) / 100.0).max(2.0);
    drawing.rounded(Area::new(x - 8.0, y - 3.0, charge, 6.0), 1.0, colour);
}
