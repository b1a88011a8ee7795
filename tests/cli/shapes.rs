//! `rngbattery run` on shuffles, draws, tallies and tokens.

use crate::support::{piped, rngbattery};

fn sound_words(count: usize) -> Vec<usize> {
    let text = rngbattery(&format!("gen --gen chacha20 --format int --count {count}")).exits(0).stdout;
    text.lines().map(|line| line.parse().unwrap()).collect()
}

fn on_one_line(text: &str) -> String {
    text.split_whitespace().collect::<Vec<_>>().join(" ")
}

fn tokens(letters: &[usize]) -> String {
    let token =
        |letters: &[usize]| letters.iter().map(|letter| char::from(b'a' + (letter % 26) as u8)).collect::<String>();
    letters.chunks(20).map(|letters| format!("key_{}\n", token(letters))).collect()
}

#[test]
fn a_tally_takes_the_place_of_the_battery() {
    let tally = "face,count\n1,88\n2,109\n3,107\n4,94\n5,105\n6,97\n";
    let report = piped("run --json -", tally).exits(0).json();
    let ran = report["results"].as_array().unwrap().iter().filter(|result| result["status"] != "skipped");
    assert_eq!(
        ran.map(|result| result["label"].as_str().unwrap()).collect::<Vec<_>>(),
        ["tally fit", "tally favourite"]
    );
    assert_eq!(report["values"], 600);
    for said in [report["summary"].as_str().unwrap(), &piped("run", tally).stdout] {
        assert!(on_one_line(said).contains("the order of the values cannot be tested"), "{said}");
    }
    assert_eq!(piped("run --at-least 601 --json -", tally).json()["verdict"], "inconclusive");
    piped("run --at-least 600 --html -", tally).exits(0);
    piped("run --dist discrete:weights=1,1,1,1,1,3", tally).exits(1);
}

#[test]
fn what_a_pass_of_tokens_means_reaches_the_terminal_and_the_json() {
    let tokens = tokens(&sound_words(10_000));
    let report = piped("run --battery quick --json -", tokens.clone()).exits(0).json();
    assert_eq!(report["values"], 10_000);
    for said in [report["summary"].as_str().unwrap(), &piped("run --battery quick", tokens.clone()).stdout] {
        let said = on_one_line(said);
        assert!(said.contains("does not make tokens secure") && said.contains("not tested: key_???"), "{said}");
    }
    piped("run --battery quick --alphabet a-y", tokens).refuses(&["line ", "has 'z' in position"]);
}

#[test]
fn a_flaw_that_only_the_battery_sees_says_what_its_samples_are() {
    let mut letters = sound_words(20_000);
    for at in (3..letters.len()).step_by(5) {
        letters[at] = letters[at - 2];
    }
    let report = piped("run --battery quick --json -", tokens(&letters)).exits(1).json();
    assert!(report["summary"].as_str().unwrap().contains("A sample is one tested character"), "{}", report["summary"]);
}

#[test]
fn shuffles_and_draws_give_the_same_results_on_any_number_of_threads() {
    for (kept, format) in [(12, "shuffles of 12 items"), (4, "draws of 4 from 0..11")] {
        let row = |keys: &[usize]| {
            let mut deck: Vec<usize> = (0..12).collect();
            deck.sort_by_key(|&item| keys[item]);
            format!("{:?}\n", &deck[..kept])
        };
        let rows: String = sound_words(12_000).chunks(12).map(row).collect();
        let [one, two] = [1, 2].map(|threads| {
            piped(&format!("run --battery quick --threads {threads} --json -"), rows.clone()).exits(0).json()
        });
        assert!(one["source"]["format"].as_str().unwrap().contains(format), "{}", one["source"]);
        assert_eq!(one["results"], two["results"]);
        piped("entropy", rows).refuses(&["needs plain values"]);
    }
}

#[test]
fn tokens_may_have_one_of_a_few_prefixes() {
    let plain = tokens(&sound_words(8000));
    let labelled =
        |(index, token): (usize, &str)| format!("{}_{token}\n", if index % 3 == 0 { "live" } else { "test" });
    let report = piped("run --json -", plain.lines().enumerate().map(labelled).collect::<String>()).exits(0).json();
    assert!(report["summary"].as_str().unwrap().contains("one of a few prefixes"), "{}", report["summary"]);
}

#[test]
fn a_pass_before_a_malformed_row_says_so() {
    let text = tokens(&sound_words(8000)) + "key_short\n";
    let report = piped("run --json -", text).exits(2).json();
    assert!(report["summary"].as_str().unwrap().contains("the input has an error after them"), "{}", report["summary"]);
}
