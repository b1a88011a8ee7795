//! Bytes behind escapes, colons and base32, and files within an encoding.

use std::io::Write;

use base64::Engine;
use base64::engine::general_purpose::STANDARD;

use super::{advised, draws, lines, plain, question, read, read_in_chunks, refused};

fn bytes() -> Vec<u8> {
    draws(0, 255, 1200).into_iter().map(|byte| byte as u8).collect()
}

fn hex(bytes: &[u8], before: &str, between: &str) -> String {
    bytes.iter().map(|byte| format!("{before}{byte:02x}")).collect::<Vec<_>>().join(between)
}

fn rows(width: usize, row: impl Fn(&[u8]) -> String) -> String {
    bytes().chunks(width).map(|bytes| row(bytes) + "\n").collect()
}

#[test]
fn marked_hex_gives_the_bytes_that_it_spells() {
    let python = |bytes: &[u8]| format!("b'{}'", bytes.escape_ascii());
    for text in [
        rows(3, |row| hex(row, "", ":")),
        rows(1200, |row| hex(row, "", "-").to_uppercase()),
        format!("modulus:\n{}", rows(15, |row| format!("    {}:", hex(row, "", ":")))),
        rows(1200, |row| hex(row, "\\x", "")),
        rows(16, |row| format!("\\x{}", hex(row, "", ""))),
        format!("char key[] =\n{};", rows(16, |row| format!("  \"{}\"", hex(row, "\\x", "")))),
        rows(1200, python),
        rows(16, |row| format!("{{'key': bytearray({})}}", python(row))),
    ] {
        let outcome = read(&text, "");
        assert!(outcome.values == read(bytes(), "").values, "{}: {}", outcome.description, &text[..60]);
        assert_eq!(read_in_chunks(text.as_bytes(), "", &[3]), Ok(outcome));
    }
    refused(rows(16, |row| hex(row, "", ":")) + "de:0:4b\n", "", &["line 76", "not a byte"]);
    refused(rows(16, python) + "b'\\x12", "", &["line 76", "never closed"]);
}

#[test]
fn base32_agrees_with_rfc_4648() {
    let words = [b"foob", b"arfo", b"obfo"].map(|word| i128::from(u32::from_le_bytes(*word)));
    assert_eq!(read("MZXW6YTBOI======\nMZXW6YQ=\nMZXQ====", "--format base32").values, words);
    refused("MZXW6YTBO\n", "--format base32", &["is a character missing?"]);
    let digit = |at: usize| {
        let bits = (5 * at..5 * at + 5).map(|bit| usize::from(bytes()[bit / 8] >> (7 - bit % 8) & 1));
        char::from(b"ABCDEFGHIJKLMNOPQRSTUVWXYZ234567"[bits.fold(0, |digit, bit| 2 * digit + bit)])
    };
    let text: String = (0..320).flat_map(|at| (at % 76 == 0).then_some('\n').into_iter().chain([digit(at)])).collect();
    assert_eq!(read(text, "").values, read(&bytes()[..200], "").values);
}

#[test]
fn a_file_within_base64_is_read_as_that_file() {
    let gzip = |text: &str| {
        let mut encoder = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
        encoder.write_all(text.as_bytes()).unwrap();
        encoder.finish().unwrap()
    };
    let wrapped = |bytes: &[u8]| bytes.chunks(57).map(|line| STANDARD.encode(line) + "\n").collect::<String>();
    let values = draws(0, 99, 1000);
    for flags in ["", "--format base64"] {
        assert_eq!(read(wrapped(&gzip(&plain(&values))), flags).values, values);
        assert_eq!(read(wrapped(plain(&values).as_bytes()), flags).values, values);
    }
    let table = wrapped(&gzip(&format!("a,b\n{}", lines(&values, |_, value| format!("{value},{}", 99 - value)))));
    assert_eq!(read(&table, &advised(&question(&table, ""))[0]).values, values);
}

#[test]
fn hex_strings_are_held_to_their_length_and_may_be_tokens() {
    let strings = rows(16, |row| hex(row, "", ""));
    assert_eq!(advised(&read(&strings, "").warnings.concat()), ["--format tokens"]);
    for form in ["@", "key,@"] {
        let with = |line: &str| {
            format!("{strings}{line}\n{strings}").lines().map(|line| form.replace('@', line) + "\n").collect::<String>()
        };
        refused(with(&"a".repeat(29)), "--column all", &["line 76: the hex string has 29 characters"]);
        assert!(
            read(with(&"a".repeat(24)), "--column all")
                .warnings
                .concat()
                .contains("line 76: read a hex word of another length")
        );
    }
    let words = read(rows(4, |row| hex(row, "", "")) + "abc\n", "");
    assert!(words.warnings[0].contains("line 301"), "{:?}", words.warnings);
}
