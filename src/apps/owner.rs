//! Finds the entry that a window belongs to. Few apps give their entry's id, as they should.

use super::{App, KeyFile};

/// What distributions put before an entry's name.
const VENDORS: [&str; 5] = ["debian-", "fedora-", "gnome-", "mozilla-", "kde4-"];
/// Programs that start many apps, and so name none.
const STARTERS: &str =
    "bash electron flatpak gtk-launch java mono python python3 sh snap steam wine xdg-open";

/// Which of `apps` a window with this id belongs to. A listed entry beats a hidden one that fits
/// as well.
pub fn owner_of(apps: &[App], app_id: &str) -> Option<usize> {
    let wanted = plain(app_id.strip_suffix(".desktop").unwrap_or(app_id));
    let is_it = |name: &str| !name.is_empty() && is_same(name, &wanted);
    let short = last_part(&wanted);
    let tiers: [&dyn Fn(&App) -> bool; 5] = [
        &|app| is_it(&app.id) || is_same(&app.id, &plain(app_id)),
        &|app| app.window_class.as_deref().is_some_and(is_it),
        &|app| is_it(last_part(&app.id)),
        &|app| app.aliases.iter().any(|alias| is_it(alias)),
        // Only of a reverse domain name, since `notepad.exe` is no `exe`.
        &|app| wanted.matches('.').count() > 1 && is_same(&app.id, short),
    ];
    tiers.into_iter().find_map(|fits| {
        let listed = apps.iter().position(|app| app.is_listed && fits(app));
        listed.or_else(|| apps.iter().position(fits))
    })
}

fn plain(name: &str) -> String {
    name.to_ascii_lowercase().replace(' ', "-")
}

/// `plain` is as [`plain`] gives it.
fn is_same(name: &str, plain: &str) -> bool {
    let letters = name.bytes().map(|it| if it == b' ' { b'-' } else { it.to_ascii_lowercase() });
    name.len() == plain.len() && letters.eq(plain.bytes())
}

fn last_part(name: &str) -> &str {
    name.rsplit('.').next().unwrap_or(name)
}

pub(super) fn aliases(id: &str, entry: &KeyFile, command: &[String]) -> Vec<String> {
    let mut aliases: Vec<String> = ["X-Flatpak", "X-SnapInstanceName", "X-SnapAppName", "Name"]
        .into_iter()
        .filter_map(|key| entry.text(key))
        .collect();
    let renamed = entry.text("X-Flatpak-RenamedFrom").unwrap_or_default();
    aliases.extend(renamed.split(';').filter_map(|it| it.strip_suffix(".desktop")).map(Into::into));
    aliases.extend(VENDORS.iter().filter_map(|vendor| id.strip_prefix(vendor)).map(Into::into));
    let game = command.iter().find_map(|word| word.strip_prefix("steam://rungameid/"));
    aliases.extend(game.map(|number| format!("steam_app_{number}")));
    let program = command.iter().find(|word| *word != "env" && !word.contains('='));
    let program = program.and_then(|path| path.rsplit('/').next());
    aliases.extend(
        program.filter(|it| !STARTERS.split(' ').any(|starter| starter == *it)).map(Into::into),
    );
    aliases
}

#[cfg(test)]
mod tests {
    use super::super::Locale;
    use super::*;

    #[test]
    fn a_window_belongs_to_the_closest_entry() {
        let entries = [
            ("org.a.Edit", ""),
            ("edit", ""),
            ("handler", "StartupWMClass=Bee\nNoDisplay=true"),
            ("b", "StartupWMClass=Bee"),
            ("x.Y", ""),
            ("Portal 2", "Exec=steam steam://rungameid/620"),
            ("paint", "Exec=env A=b /opt/bin/gimp-2.10 %U"),
            ("org.c.New", "Exec=flatpak run org.c.New\nX-Flatpak-RenamedFrom=old.desktop;"),
            ("debian-xterm", ""),
            ("org.telegram.desktop", ""),
        ];
        let apps = entries.map(|(id, lines)| {
            let text = format!("[Desktop Entry]\nType=Application\nName=n\nExec=sh\n{lines}");
            App::new(id.into(), &text, "/".as_ref(), &Locale::parse("C")).unwrap()
        });
        for (app_id, owner) in [
            ("edit", "edit"),
            ("edit.desktop", "edit"),
            ("bee", "b"),
            ("y", "x.Y"),
            ("steam_app_620", "Portal 2"),
            ("Gimp-2.10", "paint"),
            ("org.gimp.Paint", "paint"),
            ("old", "org.c.New"),
            ("XTerm", "debian-xterm"),
            ("org.telegram.desktop", "org.telegram.desktop"),
        ] {
            assert_eq!(owner_of(&apps, app_id).map(|it| &*apps[it].id), Some(owner));
        }
        assert_eq!(["", "z", "steam", "flatpak"].map(|id| owner_of(&apps, id)), [None; 4]);
    }
}
