//! Rows that sum up the others, such as `Total,8000` or `Mean = 0.5`, and footers such as `(2000 rows)`.

const WORDS: &str = "total totals subtotal sum sums mean average avg median mode min minimum max maximum count range \
    std stdev stddev sd deviation var variance overall summary checksum crc summe gesamt mittelwert somme moyenne suma \
    media promedio totale totaal";
/// These only qualify the others.
const FILLERS: &str = "grand standard dev of all the value values sample samples";

const COUNTED: &str = "row rows records entries lines values numbers samples items draws rolls flips bytes bits words";
const CLOSINGS: &str = "done finished completed elapsed took";
pub(super) const LONGEST_FOOTER: usize = 200;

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

/// Whether the line is such a label and its figures, or a footer.
pub(super) fn is_line(line: &[u8]) -> bool {
    is_label(line) && line.iter().any(u8::is_ascii_digit) || is_footer(line)
}

/// A rule, such as `+----+`.
pub(super) fn is_rule(line: &[u8]) -> bool {
    line.iter().all(|byte| b"+-=|: ".contains(byte)) && line.windows(3).any(|part| part == b"---" || part == b"===")
}

/// What a program prints after its values: a rule, `2000 rows selected`, `Generated 2000 numbers` or `Done in 3 ms`.
pub(super) fn is_footer(line: &[u8]) -> bool {
    // Lines of numbers are turned away here.
    if line.len() >= LONGEST_FOOTER || !line.iter().any(|byte| matches!(byte.to_ascii_lowercase(), b'g'..=b'w')) {
        return line.len() < LONGEST_FOOTER && is_rule(line);
    }
    let words: Vec<&[u8]> = line.split(|byte| !byte.is_ascii_alphanumeric()).filter(|word| !word.is_empty()).collect();
    let Some(count) = words.iter().position(|word| word[0].is_ascii_digit()) else {
        return words.len() == 1 && is_among(CLOSINGS, words[0]);
    };
    let is_thousands = |word: &&&[u8]| word.len() == 3 && word.iter().all(u8::is_ascii_digit);
    let is_grouped = line.windows(2).any(|pair| pair[0] == b',' && pair[1].is_ascii_digit());
    let after = words[count + 1..].iter().skip_while(|word| is_grouped && is_thousands(word));
    let mut names = after.take(2).take_while(|word| word[0].is_ascii_alphabetic());
    is_among(CLOSINGS, words[0]) || names.any(|word| is_among(COUNTED, word))
}
