//! Whether sound is playing. Browsers tell only GNOME's session so, and never logind.

use crate::util::helper::output_of;
use serde_json::Value;
use std::path::{Path, PathBuf};

/// Asks the sound server, which also knows of Bluetooth, and the kernel if there is none. It waits,
/// so it is for threads.
pub fn is_playing() -> bool {
    on_pulseaudio().or_else(on_pipewire).unwrap_or_else(on_a_card)
}

fn on_pulseaudio() -> Option<bool> {
    let sinks = output_of(&["pactl", "list", "short", "sinks"]).ok()?;
    Some(sinks.lines().any(|sink| sink.ends_with("RUNNING")))
}

fn on_pipewire() -> Option<bool> {
    let objects: Vec<Value> = serde_json::from_str(&output_of(&["pw-dump"]).ok()?).ok()?;
    let is_playing = |info: &Value| {
        info["state"] == "running" && info["props"]["media.class"] == "Stream/Output/Audio"
    };
    Some(objects.iter().any(|object| is_playing(&object["info"])))
}

fn on_a_card() -> bool {
    fn entries(folder: impl AsRef<Path>) -> impl Iterator<Item = PathBuf> {
        folder.as_ref().read_dir().into_iter().flatten().flatten().map(|entry| entry.path())
    }
    // As in card0/pcm0p/sub0, with a `p` for playback.
    let devices = entries("/proc/asound").flat_map(entries);
    let mut streams = devices.filter(|it| it.to_string_lossy().ends_with('p')).flat_map(entries);
    streams
        .any(|it| std::fs::read_to_string(it.join("status")).is_ok_and(|it| it.contains("RUNNING")))
}
