//! The figures of a mixer against plain counts, and the verdicts on published mixers and on sound ones.

use super::avalanche::{Avalanche, flips_in_tables};
use super::patterns::{Inputs, Pattern};
use super::streams::Streams;
use super::*;
use crate::checks::calibration::miscalibrations;
use crate::results::TestResult;
use crate::stats::Significance;
use crate::testing::assert_close;

fn alternate(word: u64, shifts: &[u32], factors: &[u64]) -> u64 {
    let folded = word ^ word >> shifts[0];
    factors.iter().zip(&shifts[1..]).fold(folded, |word, (factor, shift)| {
        let product = word.wrapping_mul(*factor);
        product ^ product >> shift
    })
}

fn murmur3(word: u64) -> u64 {
    alternate(word, &[33, 33, 33], &[0xff51_afd7_ed55_8ccd, 0xc4ce_b9fe_1a85_ec53])
}

fn lowbias32(word: u32) -> u32 {
    let word = (word ^ word >> 16).wrapping_mul(0x7feb_352d);
    let word = (word ^ word >> 15).wrapping_mul(0x846c_a68b);
    word ^ word >> 16
}

/// It is one-to-one, and without a key it maps 0 to 0.
fn strong(word: u64, key: u64) -> u64 {
    murmur3(murmur3(murmur3(word) ^ key))
}

/// A Feistel network, so it too is one-to-one.
fn strong32(word: u32, key: u64) -> u32 {
    (0..8).fold(word, |word, round| {
        word << 16 | (word >> 16 ^ (strong(u64::from(word & 0xffff), key << 3 | round) >> 48) as u32)
    })
}

fn tested(mixers: &[Mixer], bytes: u64) -> Vec<MixerResult> {
    MixerRun::new().limit(bytes).test(mixers).unwrap().mixers
}

fn of_one_pattern<W: Word>(mixer: &Mixer, pattern: Pattern, limit: u64) -> TestResult {
    let (judge, stop) = (&Judge::default(), &Stop::default());
    let streams = Streams { mixer, judge, limit, keeps_going: false, stop, watch: &|_| {} };
    streams.test::<W>(&[pattern]).remove(0).strongest.unwrap()
}

#[test]
fn the_sampled_matrix_of_an_increment_is_that_of_its_carries() {
    // Flipping a bit always flips it in x + 1, and flips the next one if all the lower bits are 1.
    let avalanche = Avalanche::sampled::<u32>(&Mixer::from_fn32("increment", |x| x.wrapping_add(1)), 1 << 20);
    for bit in 0..5 {
        assert_eq!((avalanche.matrix[bit][bit], avalanche.matrix[bit + 1][bit]), (avalanche.pairs, 0));
        assert_close(avalanche.matrix[bit][bit + 1] as f64 / avalanche.pairs as f64, 0.5f64.powi(bit as i32), 0.03);
    }
}

#[test]
fn the_exact_counts_of_a_few_tables_match_a_plain_loop() {
    for (first_bit, turn) in [(0, 27), (11, 6), (22, 17)] {
        let counts = flips_in_tables(&Mixer::from_fn32("lowbias32", lowbias32), first_bit, 5..7);
        for (bit, counts) in (first_bit..).zip(counts) {
            let inputs =
                (5 << 16..7 << 16).map(|index: u32| index.rotate_left(turn)).filter(|input| input >> bit & 1 == 0);
            let flips = inputs.filter(|&input| (lowbias32(input) ^ lowbias32(input ^ 1 << bit)) >> 9 & 1 == 1).count();
            assert_eq!(counts[9], flips as u64);
        }
    }
}

/// The figure is the one that skeeto/hash-prospector publishes.
#[test]
#[ignore = "it tries 2^32 inputs three times"]
fn the_exact_bias_of_lowbias32_is_the_published_one() {
    let report = MixerRun::new().exact().test(&[Mixer::from_fn32("lowbias32", lowbias32)]).unwrap();
    assert_close(report.mixers[0].avalanche(), 0.173_533_559_995_815_82, 1e-12);
}

#[test]
fn mixers_are_ranked_and_the_worst_pattern_s_claim_is_true() {
    let moremur = |x| alternate(x, &[27, 33, 27], &[0x3c79_ac49_2ba7_b653, 0x1c69_b3f7_4ac4_ae35]);
    let mixers = [
        Mixer::from_fn64("murmur3", murmur3),
        Mixer::from_fn64("strong", |x| strong(x, 0)),
        Mixer::from_fn64("moremur", moremur),
    ];
    let ranked = tested(&mixers, 1 << 14);
    let verdicts: Vec<_> = ranked.iter().map(|mixer| (mixer.name(), mixer.verdict(), mixer.survived())).collect();
    assert_eq!(
        verdicts,
        [("strong", Verdict::Pass, 1 << 14), ("moremur", Verdict::Fail, 0), ("murmur3", Verdict::Fail, 0)]
    );
    assert!(ranked[0].keeps_zero);

    let worst = ranked[2].first_failure().unwrap();
    let claim = worst.strongest.as_ref().unwrap().details.as_ref().unwrap();
    let number = |value: &serde_json::Value| value.as_u64().unwrap() as usize;
    let images: Vec<u64> = Inputs::new(worst.pattern, 64).take(worst.values).into_iter().map(murmur3).collect();
    let (distance, bits) = (1 << number(&claim["counter_bits"][0]), claim["bits"].as_array().unwrap());
    let mask = bits.iter().fold(0, |mask, bit| mask | 1 << number(&bit["bit"]));
    let difference =
        |later: u64, earlier| if claim["difference"] == "xor" { later ^ earlier } else { later.wrapping_sub(earlier) };
    let pairs = (number(&claim["first_block"])..).filter(|later| later & distance > 0).take(number(&claim["pairs"]));
    let ones: u32 =
        pairs.map(|later| (difference(images[later], images[later - distance]) & mask).count_ones() % 2).sum();
    assert_eq!(ones, claim["ones"]);

    // The last step of Murmur3 copies the top bits onto the lower ones.
    let [low, high] = ranked[2].avalanche.least_independent.output_bits;
    assert_eq!((ranked[2].independence_status, high - low), (Status::Fail, 33));
}

#[test]
fn flaws_of_the_outputs_alone_are_found_too() {
    let tied = |x| strong(x, 1) & !1 | u64::from((strong(x, 1) & 0x1248_1248_1248_1248).count_ones() % 2);
    let few_images = |x| strong(strong(x, 1) >> 35, 2);
    for (mixer, test) in
        [(Mixer::from_fn64("tied", tied), "parity"), (Mixer::from_fn64("few", few_images), "collision")]
    {
        let result = of_one_pattern::<u64>(&mixer, Pattern::PLAIN_COUNTER, 1 << 17);
        assert_eq!((result.status, result.test), (Status::Fail, test));
    }
}

#[test]
fn the_figures_are_the_mixer_s_own_and_come_with_no_flag_of_another_command() {
    let note = |mixer| of_one_pattern::<u64>(&mixer, Pattern::PLAIN_COUNTER, 256).note;
    assert_eq!(note(Mixer::from_fn64("63 bits", |x| strong(x, 0) >> 1)), "the top bit is always 0");
    assert!(note(Mixer::from_fn64("zero", |_| 0)).starts_with("0"));
}

#[test]
fn results_do_not_depend_on_the_threads_or_on_the_rounds() {
    // One time in four, the lowest bit of the image ignores bit 20 of the input.
    let weak_bit = |x: u32| if strong32(x & !(1 << 20), 2) < 1 << 30 { x & !(1 << 20) } else { x };
    let mixer = [Mixer::from_fn32("weak", move |x| strong32(x, 1) & !1 | strong32(weak_bit(x), 3) & 1)];
    let json = |threads, bytes| {
        let report = MixerRun::new().threads(threads).limit(bytes).test(&mixer).unwrap();
        assert_eq!(report.verdict(), Verdict::Fail);
        serde_json::from_str::<serde_json::Value>(&report.to_json()).unwrap()["mixers"][0]["patterns"].take()
    };
    assert_eq!(json(1, 1 << 16), json(3, 1 << 17));
}

/// The patterns of one function share inputs, so each draw has a key of its own.
#[test]
fn one_to_one_functions_give_calibrated_p_values() {
    let patterns = Pattern::all(32);
    let strongest = |(&pattern, key): (&Pattern, u64)| {
        let mixer = Mixer::from_fn32("keyed", move |x| strong32(x, key));
        let mut result = of_one_pattern::<u32>(&mixer, pattern, 2048);
        // It is the strongest of the three results of `differential`.
        (result.label, result.significance) = ("patterns".into(), result.significance.map(|found| found.best_of(3)));
        result
    };
    let mut results: Vec<_> = patterns[1..].iter().zip(1..).map(strongest).collect();
    for key in 0..12 {
        let avalanche =
            Avalanche::sampled::<u32>(&Mixer::from_fn32("keyed", |x| (strong(x.into(), key) >> 32) as u32), 1);
        assert_close(avalanche.bias(), avalanche.noise(), 0.12);
        for (label, significance) in
            [("flip", avalanche.worst().significance()), ("pair", avalanche.least_independent.significance())]
        {
            results.push(TestResult { label: label.into(), significance: Some(significance), ..results[0].clone() });
        }
    }
    assert_eq!(miscalibrations(results.iter()), [""; 0]);

    let too_small = |found: Significance| found.judged_by(found.tail.times(0.0999));
    results.iter_mut().for_each(|result| result.significance = result.significance.map(too_small));
    assert_eq!(miscalibrations(results.iter()).len(), 3);
}

#[test]
fn what_cannot_be_tested_is_refused() {
    let calls = std::sync::atomic::AtomicU64::new(0);
    let with_state =
        Mixer::from_fn64("generator", |_| murmur3(calls.fetch_add(1, std::sync::atomic::Ordering::Relaxed)));
    let error = |run: MixerRun, mixers: &[Mixer]| run.test(mixers).unwrap_err().to_string();
    assert!(error(MixerRun::new(), &[with_state]).starts_with("generator: it gave two outputs for one input"));
    assert!(error(MixerRun::new().exact(), &[Mixer::from_fn64("wide", murmur3)]).starts_with("wide: it has 64 bits"));
    assert!(error(MixerRun::new().limit(100), &[Mixer::from_fn64("wide", murmur3)]).contains("at least 2 KiB"));
    assert!(error(MixerRun::new(), &[]).contains("no mixer"));
}
