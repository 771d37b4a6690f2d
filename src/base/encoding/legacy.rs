//! The encodings from before Unicode: which one a text is in, and which one a name stands for.

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{Encoding, WINDOWS_1250, WINDOWS_1252, WINDOWS_1257};

/// More text than this makes a guess slower and no better.
const MOST_SAMPLED: usize = 64 << 10;

/// The accented letters of French, Spanish, Portuguese, Italian, German, Dutch, Danish and Swedish.
const ALPHABETS: [&str; 8] =
    ["àâæçèéêëîïôœùûüÿ", "áéíñóúüªº", "àáâãçéêíóôõúªº", "àèéìòù", "äöüßé", "áéèëïóöü", "æøåé", "åäöé"];
/// Those of Icelandic with Faroese, of Catalan and of Estonian, whose words look much like garbled ones.
const RARER_ALPHABETS: [&str; 3] = ["áæðéíóöøúýþ", "àçèéíïòóúü", "äõöüšž"];
/// Those of Hungarian, Lithuanian and Latvian, a few lines of which the detector takes for Western.
const MISTAKEN_ALPHABETS: [(&Encoding, &str); 3] =
    [(WINDOWS_1250, "áéíóöőúüű"), (WINDOWS_1257, "ąčęėįšųūž"), (WINDOWS_1257, "āčēģīķļņšūž")];
const VOWELS: &str = "aeiouy";

/// Marks that may touch a word in Western text.
const PUNCTUATION: &str = "‘’“”„«»–—…•´°²€®™\u{A0}\u{AD}";

/// The likeliest encoding of text that is not UTF-8.
pub fn detect(bytes: &[u8]) -> &'static Encoding {
    let mut sample = Vec::new();
    for line in bytes.split_inclusive(|byte| matches!(byte, b'\n' | b'\r')).filter(|line| !line.is_ascii()) {
        sample.extend(line.iter().take(MOST_SAMPLED - sample.len()));
    }
    // From a few accents alone, the detector often takes French for Lithuanian or Spanish for Polish.
    if reads_as_western(&WINDOWS_1252.decode_without_bom_handling(&sample).0) {
        return WINDOWS_1252;
    }
    let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
    detector.feed(&sample, sample.len() < MOST_SAMPLED);
    let guess = detector.guess(None, Utf8Detection::Deny);
    let fits_western = |alphabet: &&str| is_spelt_with(alphabet, WINDOWS_1252, &sample);
    if guess != WINDOWS_1252 || ALPHABETS.iter().chain(&RARER_ALPHABETS).any(fits_western) {
        return guess;
    }
    let mistaken = MISTAKEN_ALPHABETS.iter().find(|(encoding, alphabet)| is_spelt_with(alphabet, encoding, &sample));
    mistaken.map_or(guess, |(encoding, _)| encoding)
}

/// Whether, read in `encoding`, the text has no accented letters but those of `alphabet`.
fn is_spelt_with(alphabet: &str, encoding: &'static Encoding, bytes: &[u8]) -> bool {
    let text = encoding.decode_without_bom_handling(bytes).0.to_lowercase();
    text.chars().all(|letter| letter.is_ascii() || PUNCTUATION.contains(letter) || alphabet.contains(letter))
}

/// Whether every word could be one of a Western language, with nothing but punctuation against it.
fn reads_as_western(text: &str) -> bool {
    let letters: Vec<char> = text.chars().collect();
    let is_symbol = |mark: char| !mark.is_ascii() && !mark.is_alphabetic() && !PUNCTUATION.contains(mark);
    let touches_symbol = |pair: &[char]| match *pair {
        ['¿' | '¡', _] => false,
        [first, second] if is_symbol(first) => second.is_alphabetic() || is_symbol(second),
        [first, second] => first.is_alphabetic() && is_symbol(second),
        _ => false,
    };
    !letters.windows(2).any(touches_symbol) && letters.split(|letter| !letter.is_alphabetic()).all(is_western_word)
}

fn is_western_word(word: &[char]) -> bool {
    let word: Vec<char> = word.iter().flat_map(|letter| letter.to_lowercase()).collect();
    let accented: Vec<char> = word.iter().copied().filter(|letter| !letter.is_ascii()).collect();
    if accented.len() == word.len() && word.len() > 1 {
        return false;
    }
    let is_out_of_place = |pair: &[char]| match pair[0] {
        'è' => VOWELS.contains(pair[1]),
        'õ' => pair[1] != 'e',
        'ì' | 'ò' | 'ù' | 'ª' | 'º' => true,
        _ => false,
    };
    !word.windows(2).any(is_out_of_place)
        && word.last() != Some(&'õ')
        && ALPHABETS.iter().any(|alphabet| accented.iter().all(|&letter| alphabet.contains(letter)))
}

/// The encoding with this name or code page, however its dashes and capitals are typed.
pub fn named(name: &str) -> Option<&'static Encoding> {
    let name = name.trim().to_ascii_lowercase();
    let bare = name.replace(['-', '_', ' '], "");
    let page = ["windows", "win", "cp", "ibm"].iter().find_map(|prefix| bare.strip_prefix(prefix)).unwrap_or(&bare);
    let label = match page {
        "932" | "shiftjis" => "shift_jis",
        "936" => "gbk",
        "949" | "euckr" => "euc-kr",
        "950" => "big5",
        "eucjp" => "euc-jp",
        "koi8r" => "koi8-r",
        "koi8u" => "koi8-u",
        "macroman" => "macintosh",
        "maccyrillic" => "x-mac-cyrillic",
        "utf16" | "utf16le" => "utf-16le",
        "utf16be" => "utf-16be",
        _ => &bare,
    };
    let labels = [&name, label, &format!("windows-{page}"), page];
    labels.iter().find_map(|label| Encoding::for_label_no_replacement(label.as_bytes()))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[track_caller]
    fn all_come_back(texts: &[(&str, &str)]) {
        let mut garbled = Vec::new();
        for (name, words) in texts {
            let text = format!("@cafe\nana: {words}\n");
            let (bytes, _, has_no_such_letter) = named(name).unwrap().encode(&text);
            assert!(!has_no_such_letter, "{words}");
            let read = detect(&bytes).decode_without_bom_handling(&bytes).0;
            if read != text {
                garbled.push(format!("{words} -> {read}"));
            }
        }
        assert!(garbled.is_empty(), "{garbled:#?}");
    }

    #[test]
    fn western_text_stays_windows_1252_however_little_there_is() {
        let texts = "naïve|Zoë|It’s £5.|¿Qué?|¡Olé!|mañana|Señor Müller, your crème brûlée.|Où?|Ça va…|È così.|não|\
                     lições|Blåbær|Søren|Größe|20°C|½ cup|“Oh”—no|the 1º floor|cœur|Ångström|CAFÉ|5 €|Ñandú|à|\
                     Hyvää päivää|Það er gott veður í dag.|Això és història.|© Ana|Håkon & Noël";
        all_come_back(&texts.split('|').map(|text| ("1252", text)).collect::<Vec<_>>());
    }

    #[test]
    fn one_line_is_enough_to_tell_other_encodings() {
        all_come_back(&[
            ("windows-1250", "Dobrý večer, přátelé."),
            ("windows-1250", "Gdzie są moje książki?"),
            ("windows-1250", "Hűvös az idő, jövő héten jövök."),
            ("windows-1250", "Hoćeš li čaj?"),
            ("iso-8859-2", "Proszę usiąść, już idę."),
            ("windows-1251", "Привет!"),
            ("windows-1251", "Де моя філіжанка?"),
            ("koi8-r", "Кто съел мой пирог?"),
            ("cp866", "Кто съел мой пирог?"),
            ("windows-1253", "Καλημέρα, τι κάνεις;"),
            ("windows-1254", "Günaydın, nasılsın? Çok şükür."),
            ("windows-1255", "בוקר טוב, מה שלומך?"),
            ("windows-1256", "صباح الخير يا صديقي"),
            ("windows-1257", "Ačiū, aš jau pavalgęs ir išgėręs."),
            ("windows-874", "สวัสดีตอนเช้า"),
            ("shift-jis", "おはよう、元気ですか。"),
            ("euc-jp", "おはよう、元気ですか。"),
            ("gbk", "早上好，你吃饭了吗？"),
            ("big5", "早安，你吃飯了嗎？"),
            ("euc-kr", "안녕하세요, 반갑습니다."),
        ]);
    }

    #[test]
    fn a_name_may_be_typed_in_many_ways() {
        for name in ["Windows-1250", "windows1250", "CP1250", "cp-1250", "win_1250", "1250"] {
            assert_eq!(named(name), Some(encoding_rs::WINDOWS_1250), "{name}");
        }
        assert_eq!(named("Latin-2"), Some(encoding_rs::ISO_8859_2));
        assert_eq!(named("Mac Roman"), Some(encoding_rs::MACINTOSH));
        assert_eq!(named("cp932"), Some(encoding_rs::SHIFT_JIS));
        assert_eq!(named("klingon"), None);
    }
}
