//! Whether /etc/shadow alone decides, and has no password for this user. PAM would still ask for one.

use crate::util::helper::output_of;
use std::path::Path;

/// Modules that let nobody in by themselves, or not where pam_unix has refused.
const BYSTANDERS: &str = "cap deny echo ecryptfs env faildelay faillock fscrypt gnome_keyring group \
    kwallet5 mount nologin permit securetty shells systemd_home warn";
const FOLDERS: [&str; 2] = ["/etc/pam.d", "/usr/lib/pam.d"];
const DEEPEST_INCLUDE: usize = 8;

/// Call while a transaction has its modules loaded.
pub fn keeps_user_out() -> bool {
    let maps = std::fs::read_to_string("/proc/self/maps").unwrap_or_default();
    let folders = FOLDERS.map(Path::new);
    let Some(takes_empty) = shadow_alone(&folders).filter(|_| maps.contains("/pam_unix.so")) else {
        return false;
    };
    // It reads `name L 2024-01-31 0 99999 7 -1`. Without the dates, the user is not in /etc/shadow.
    match output_of(&["passwd", "-S"]).unwrap_or_default().split_whitespace().collect::<Vec<_>>()[..]
    {
        [_, "L" | "LK", _, ..] => true,
        [_, "NP", _, ..] => !takes_empty,
        _ => false,
    }
}

/// If pam_unix is the only way in, whether it takes an empty password.
fn shadow_alone(folders: &[&Path]) -> Option<bool> {
    let own = Some(auth_rules(folders, "upright", 0)).filter(|rules| !rules.is_empty());
    let mut takes_empty = None;
    for rule in own.unwrap_or_else(|| auth_rules(folders, "other", 0)) {
        match rule.split_once("pam_")?.1.split_once(".so")? {
            ("unix", options) => takes_empty = Some(options.contains("nullok")),
            (module, _) if BYSTANDERS.split(' ').any(|it| it == module) => {}
            _ => return None,
        }
    }
    takes_empty
}

fn auth_rules(folders: &[&Path], service: &str, depth: usize) -> Vec<String> {
    let text = folders.iter().find_map(|folder| std::fs::read_to_string(folder.join(service)).ok());
    let mut rules = Vec::new();
    for line in text.unwrap_or_default().lines().filter_map(|line| line.split('#').next()) {
        match line.split_whitespace().collect::<Vec<_>>()[..] {
            ["@include", other] | ["auth", "include" | "substack", other]
                if depth < DEEPEST_INCLUDE =>
            {
                rules.extend(auth_rules(folders, other, depth + 1))
            }
            ["auth" | "-auth", ..] => rules.push(line.into()),
            _ => {}
        }
    }
    rules
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_the_modules_that_authenticate_count() {
        let alone = |own: &str, common: &str| {
            let folder = tempfile::tempdir().unwrap();
            let other = "@include common\nsession optional pam_exec.so x";
            for (name, text) in [("upright", own), ("other", other), ("common", common)] {
                std::fs::write(folder.path().join(name), text).unwrap();
            }
            shadow_alone(&[folder.path()])
        };
        let debian =
            "auth [success=1 default=ignore] pam_unix.so nullok\nauth requisite pam_deny.so";
        assert_eq!(alone("", debian), Some(true));
        assert_eq!(alone("auth include common", "auth required pam_unix.so # nullok"), Some(false));
        assert_eq!(alone("auth sufficient pam_pwdfile.so\n@include common", debian), None);
        assert_eq!(alone("@include upright", debian), Some(true));
    }
}
