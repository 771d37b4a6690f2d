//! A human language, as gettext and video files name it.

use std::fmt;

use serde::Serialize;

/// ISO 639-2 has two codes for these languages: one from their own name, and one that libraries use.
const LIBRARY_CODES: [(&str, &str); 20] = [
    ("bod", "tib"),
    ("ces", "cze"),
    ("cym", "wel"),
    ("deu", "ger"),
    ("ell", "gre"),
    ("eus", "baq"),
    ("fas", "per"),
    ("fra", "fre"),
    ("hye", "arm"),
    ("isl", "ice"),
    ("kat", "geo"),
    ("mkd", "mac"),
    ("mri", "mao"),
    ("msa", "may"),
    ("mya", "bur"),
    ("nld", "dut"),
    ("ron", "rum"),
    ("slk", "slo"),
    ("sqi", "alb"),
    ("zho", "chi"),
];

#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
pub struct Locale {
    /// As it was written, such as `pt_BR`. It is fit for a file's name.
    tag: String,
    code: String,
}

impl Locale {
    /// Reads `fr`, `pt_BR`, `zh-Hans`, `sr@latin`, `de_DE.UTF-8` and `tlh`.
    pub fn named(name: &str) -> Option<Self> {
        let name = name.trim();
        let tag =
            ["UTF-8", "utf-8", "utf8"].iter().fold(name.to_owned(), |tag, set| tag.replace(&format!(".{set}"), ""));
        let parts: Vec<&str> = tag.split(['_', '-', '@']).collect();
        let is_word = |part: &&str| !part.is_empty() && part.chars().all(|letter| letter.is_ascii_alphanumeric());
        if tag.len() > 35 || !parts.iter().all(is_word) || parts[0].contains(|letter: char| letter.is_ascii_digit()) {
            return None;
        }
        let language = parts[0].to_ascii_lowercase();
        let code = match LIBRARY_CODES.iter().find(|(_, library)| *library == language) {
            Some((own, _)) => own,
            None if language.len() == 3 => language.as_str(),
            None => isolang::Language::from_639_1(&language)?.to_639_3(),
        };
        Some(Self { code: code.to_owned(), tag })
    }

    /// Three letters of ISO 639-2/T, as an MP4 holds them.
    pub fn code(&self) -> &str {
        &self.code
    }

    /// Three letters of ISO 639-2/B, as a WebM holds them.
    pub fn library_code(&self) -> &str {
        LIBRARY_CODES.iter().find(|(own, _)| *own == self.code).map_or(&self.code, |(_, library)| library)
    }

    /// The region or the script, which the three letters cannot say.
    pub fn variety(&self) -> Option<&str> {
        self.tag.split_once(['_', '-', '@']).map(|(_, variety)| variety)
    }

    pub fn is_same(&self, other: &Self) -> bool {
        let variety = |locale: &Self| locale.variety().map(|variety| variety.to_lowercase().replace('-', "_"));
        self.code == other.code && variety(self) == variety(other)
    }
}

impl fmt::Display for Locale {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.tag)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_language_is_known_by_its_code_and_nothing_else_is_taken_for_one() {
        for (name, tag, code) in [
            ("fr", "fr", "fra"),
            ("pt_BR", "pt_BR", "por"),
            ("zh-Hans", "zh-Hans", "zho"),
            ("sr@latin", "sr@latin", "srp"),
            (" DE_de.UTF-8", "DE_de", "deu"),
            ("ger", "ger", "deu"),
            ("tlh", "tlh", "tlh"),
        ] {
            let locale = Locale::named(name).unwrap();
            assert_eq!((locale.to_string().as_str(), locale.code()), (tag, code));
        }
        for name in ["", "French", "xx", "fr_", "fr_/../x", "f1r", "fr FR", "日本"] {
            assert_eq!(Locale::named(name), None, "{name}");
        }
    }
}
