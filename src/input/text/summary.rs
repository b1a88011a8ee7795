//! Rows that sum up the others, such as `Total,8000` or `Mean = 0.5`.

const WORDS: &str = "total totals subtotal sum sums mean average avg median mode min minimum max maximum count range \
    std stdev stddev sd deviation var variance overall summary checksum crc summe gesamt mittelwert somme moyenne suma \
    media promedio totale totaal";
/// These only qualify the others.
const FILLERS: &str = "grand standard dev of all the value values sample samples";

fn is_among(list: &str, word: &[u8]) -> bool {
    list.split(' ').any(|known| word.eq_ignore_ascii_case(known.as_bytes()))
}

/// Whether the cell starts with a summary's name, and has no other words.
pub(super) fn is_label(cell: &[u8]) -> bool {
    let name = &cell[..cell.iter().take_while(|byte| !byte.is_ascii_digit() && !b"(:=".contains(byte)).count()];
    let words = || name.split(|byte| byte.is_ascii() && !byte.is_ascii_alphabetic()).filter(|word| !word.is_empty());
    // No word is so short, and most cells are turned away here.
    name.len() >= 2
        && (name.trim_ascii() == "Σ".as_bytes()
            || words().all(|word| is_among(WORDS, word) || is_among(FILLERS, word))
                && words().any(|word| is_among(WORDS, word)))
}

/// Whether the line is such a label and its figures.
pub(super) fn is_line(line: &[u8]) -> bool {
    is_label(line) && line.iter().any(u8::is_ascii_digit)
}
