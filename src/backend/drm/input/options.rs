//! The config's `[touchpad]` and `[mouse]`, as libinput's settings.

use crate::config::{self, Acceleration, Config, Mouse, Touchpad};
use smithay::reexports::input::{
    AccelProfile, ClickMethod, Device, DeviceCapability, DeviceConfigResult, ScrollMethod,
};

pub fn is_touchpad(device: &Device) -> bool {
    device.config_tap_finger_count() > 0
}

/// Touchscreens and pens are left alone, and so keep udev's calibration.
pub fn apply(device: &mut Device, config: &Config) {
    let results = if is_touchpad(device) {
        touchpad(device, &config.touchpad)
    } else if device.has_capability(DeviceCapability::Pointer) {
        mouse(device, &config.mouse)
    } else {
        return;
    };
    for (key, _) in results.iter().filter(|(_, result)| result.is_err()) {
        tracing::debug!("{} does not take `{key}`", device.name());
    }
}

type Results = Vec<(&'static str, DeviceConfigResult)>;

fn touchpad(device: &mut Device, options: &Touchpad) -> Results {
    let click = match options.click_method {
        config::ClickMethod::Auto => device.config_click_default_method(),
        config::ClickMethod::ButtonAreas => Some(ClickMethod::ButtonAreas),
        config::ClickMethod::Clickfinger => Some(ClickMethod::Clickfinger),
    };
    let scroll = match options.scroll_method {
        config::ScrollMethod::Auto => device.config_scroll_default_method(),
        config::ScrollMethod::TwoFinger => Some(ScrollMethod::TwoFinger),
        config::ScrollMethod::Edge => Some(ScrollMethod::Edge),
        config::ScrollMethod::None => Some(ScrollMethod::NoScroll),
    };
    vec![
        ("tap-to-click", device.config_tap_set_enabled(options.tap_to_click)),
        ("natural-scroll", device.config_scroll_set_natural_scroll_enabled(options.natural_scroll)),
        ("disable-while-typing", device.config_dwt_set_enabled(options.disable_while_typing)),
        ("click-method", click.map_or(Ok(()), |it| device.config_click_set_method(it))),
        ("scroll-method", scroll.map_or(Ok(()), |it| device.config_scroll_set_method(it))),
        ("left-handed", device.config_left_handed_set(options.left_handed)),
        ("speed", device.config_accel_set_speed(options.speed)),
        ("acceleration", device.config_accel_set_profile(profile(options.acceleration))),
    ]
}

fn mouse(device: &mut Device, options: &Mouse) -> Results {
    vec![
        ("natural-scroll", device.config_scroll_set_natural_scroll_enabled(options.natural_scroll)),
        ("left-handed", device.config_left_handed_set(options.left_handed)),
        ("middle-emulation", device.config_middle_emulation_set_enabled(options.middle_emulation)),
        ("speed", device.config_accel_set_speed(options.speed)),
        ("acceleration", device.config_accel_set_profile(profile(options.acceleration))),
    ]
}

fn profile(acceleration: Acceleration) -> AccelProfile {
    match acceleration {
        Acceleration::Adaptive => AccelProfile::Adaptive,
        Acceleration::Flat => AccelProfile::Flat,
    }
}
