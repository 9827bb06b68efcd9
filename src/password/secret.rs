//! A password's text. It has a page of memory to itself, which is never moved, swapped out or
//! dumped, and is wiped when it is dropped.

use memmap2::{Advice, MmapMut};
use zeroize::Zeroize;

/// PAM takes no longer an answer.
const MOST_BYTES: usize = 511;

#[derive(Default)]
pub struct Secret {
    /// `None` until something is typed.
    page: Option<MmapMut>,
    length: usize,
}

fn new_page() -> std::io::Result<MmapMut> {
    let page = MmapMut::map_anon(MOST_BYTES)?;
    page.advise(Advice::DontDump)?;
    page.advise(Advice::DontFork)?;
    // It fails only where no memory at all may be locked, which must not keep the user out.
    let _ = page.lock();
    Ok(page)
}

impl Secret {
    pub fn text(&self) -> &str {
        let bytes = self.page.as_deref().map_or(&[][..], |page| &page[..self.length]);
        std::str::from_utf8(bytes).unwrap_or_default()
    }

    pub fn is_empty(&self) -> bool {
        self.length == 0
    }

    /// Control characters, and what there is no room for, are left out.
    pub fn push(&mut self, text: &str) {
        if self.page.is_none() {
            self.page = new_page().inspect_err(|error| tracing::warn!("no memory: {error}")).ok();
        }
        let Some(page) = &mut self.page else { return };
        for letter in text.chars().filter(|letter| !letter.is_control()) {
            if let Some(room) = page.get_mut(self.length..self.length + letter.len_utf8()) {
                self.length += letter.encode_utf8(room).len();
            }
        }
    }

    pub fn pop(&mut self) {
        self.length = self.text().char_indices().next_back().map_or(0, |(start, _)| start);
        self.page.iter_mut().for_each(|page| page[self.length..].zeroize());
    }
}

impl Drop for Secret {
    fn drop(&mut self) {
        self.page.iter_mut().for_each(|page| page.zeroize());
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn it_holds_whole_letters_up_to_its_limit_and_is_kept_from_dumps() {
        let mut secret = Secret::default();
        secret.push("a\n\0ß€");
        secret.pop();
        assert_eq!(secret.text(), "aß");
        assert!(secret.page.as_ref().unwrap()[3..].iter().all(|byte| *byte == 0));
        secret.push(&"€".repeat(1000));
        assert_eq!(secret.text().len(), 510);

        let maps = std::fs::read_to_string("/proc/self/smaps").unwrap();
        let address = secret.text().as_ptr().addr();
        let holds_it = |line: &str| {
            let ends = line.split([' ', '-']).take(2).map(|it| usize::from_str_radix(it, 16).ok());
            let ends: Option<Vec<_>> = ends.collect();
            ends.is_some_and(|ends| (ends[0]..ends[1]).contains(&address))
        };
        let mut lines = maps.lines().skip_while(|line| !holds_it(line));
        let flags = lines.find(|line| line.starts_with("VmFlags")).unwrap();
        assert!(flags.contains(" dd ") && flags.contains(" lo "), "{flags}");
    }
}
