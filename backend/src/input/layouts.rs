//! Where the letters of other scripts are on a keyboard, for hosts that do not tell.

/// Each layout's small letters, and the keys of a US keyboard in the same places.
const LAYOUTS: [(&str, &str); 5] = [
    // Russian.
    ("йцукенгшщзхъфывапролджэячсмитьбюё", "qwertyuiop[]asdfghjkl;'zxcvbnm,.`"),
    // What Ukrainian and Belarusian have besides.
    ("іїєґў", "s]'\\o"),
    // What Serbian and Macedonian have besides.
    ("љњјђћџѕѓќ", "qwj]'xy]'"),
    // Greek.
    ("ςερτυθιοπασδφγηξκλζχψωβνμ", "wertyuiopasdfghjklzxcvbnm"),
    // Hebrew.
    ("קראטוןםפשדגכעיחלךףזסבהנמצתץ", "ertyuiopasdfghjkl;zxcvbnm,."),
];

/// The key of a US keyboard in the place that `letter` has in its script's usual layout.
pub(super) fn us_key(letter: char) -> Option<char> {
    let small = letter.to_lowercase().next()?;
    let mut pairs = LAYOUTS.iter().flat_map(|(letters, keys)| letters.chars().zip(keys.chars()));
    pairs.find(|&(letter, _)| letter == small).map(|(_, key)| key)
}

#[test]
fn each_letter_has_a_key() {
    for (letters, keys) in LAYOUTS {
        assert_eq!(letters.chars().count(), keys.len(), "{letters}");
    }
}
