//! Proofs, over every registered test, that saving, sharing out and merging do what they claim.
//!
//! `CALIBRATE` (prefixes of test names, with commas) chooses some tests only.

use rayon::prelude::*;

use super::*;
use crate::battery::Entry;
use crate::checks::calibration::{FEWEST_SEEDS, miscalibrations, samples, setting};
use crate::checks::{Merging, Skip};
use crate::source::{Block, Range};
use crate::stats::Significance;
use crate::testing::{blocks, conditions, judged, sound_in};

fn scheduled(spec: &str, range: Range) -> ScheduledTest {
    ScheduledTest::new(&Entry::from_spec(spec.parse().unwrap()).unwrap(), conditions(range, None)).unwrap()
}

fn with(spec: &str, keys: &str) -> String {
    format!("{spec}{}{keys}", if spec.ends_with(':') { "" } else { "," })
}

/// Cuts the blocks at places that suit no frame.
fn pieces(range: Range, offsets: impl Iterator<Item = u64>, values: u64) -> Vec<Block> {
    let length = (values as usize / 7) | 1;
    let cut = |block: Block| {
        let starts = (0..block.len()).step_by(length);
        starts.map(|start| block.part(start..block.len().min(start + length))).collect::<Vec<_>>()
    };
    blocks(range, offsets.take(values as usize)).into_iter().flat_map(cut).collect()
}

/// A sound stream, and one whose second half is biased and repeats itself, so that rare branches have a state too.
fn streams(range: Range, values: u64) -> [Vec<Block>; 2] {
    let repeating = sound_in(range, 2).map(|offset| offset & !1).take(701).cycle();
    [
        pieces(range, sound_in(range, 1), values),
        pieces(range, sound_in(range, 1).take(values as usize / 2).chain(repeating), values),
    ]
}

const RANGES: [Range; 4] = [Range::of_bits(32), Range::of_bits(64), Range::of_bits(8), Range::up_to(5)];

/// All that a report would show, to the last bit.
fn shown(test: &mut ScheduledTest) -> Vec<Result<String, Skip>> {
    let outcomes = test.outcomes(u64::MAX).outcomes.into_iter();
    let show = |found: crate::checks::Finding| {
        let words = (found.evidence.clause(), found.evidence.note(), found.evidence.details());
        format!("{:?}", (found.statistic, found.significance, found.values, found.flaw, words))
    };
    outcomes.map(|outcome| outcome.result.map(show)).collect()
}

fn fed(spec: &str, range: Range, blocks: &[Block]) -> ScheduledTest {
    let mut test = scheduled(spec, range);
    blocks.iter().for_each(|block| _ = test.feed(block));
    test
}

#[track_caller]
fn assert_none(problems: Vec<String>) {
    assert!(problems.is_empty(), "{problems:#?}");
}

fn difference(what: &str, one: &mut ScheduledTest, other: &mut ScheduledTest) -> Option<String> {
    let mut pairs = shown(one).into_iter().zip(shown(other));
    pairs.find(|(one, other)| one != other).map(|(one, other)| format!("{what}: {one:?}, but {other:?}"))
}

#[test]
fn a_test_that_is_saved_and_restored_after_every_block_ends_as_an_unbroken_one() {
    let mut cases: Vec<_> = samples().into_iter().map(|(_, spec, values)| (spec, values)).collect();
    cases.extend([("lattice:dims=3,again=512".into(), 1 << 14), ("frequency:view=every3+pack5".into(), 5000)]);
    let problems = cases.par_iter().flat_map_iter(|(spec, values)| {
        let each = RANGES.into_iter().flat_map(|range| streams(range, *values).map(|blocks| (range, blocks)));
        each.filter_map(move |(range, blocks)| {
            let mut test = scheduled(spec, range);
            for (index, block) in blocks.iter().enumerate() {
                test.feed(block);
                if index + 2 == blocks.len() {
                    test.outcomes(u64::MAX);
                }
                let mut bytes = Vec::new();
                test.save(&mut bytes);
                test = scheduled(spec, range);
                test.restore(&bytes).unwrap();
            }
            difference(&format!("{spec} on {range}"), &mut fed(spec, range, &blocks), &mut test)
        })
    });
    assert_none(problems.collect());
}

/// The test takes the first blocks in order. Three feeders share the rest, last first, and it then absorbs them.
fn shared_out(spec: &str, range: Range, blocks: &[Block]) -> Option<ScheduledTest> {
    let setup = scheduled(spec, range).setup()?;
    let from = setup.counts_apart_from()?;
    let in_order = blocks.partition_point(|block| block.positions().start < from);
    let mut test = fed(spec, range, &blocks[..in_order]);
    let mut feeders = [0; 3].map(|_| Feeder::new(setup.clone()));
    for index in (in_order..blocks.len()).rev() {
        feeders[index % 3].feed(&blocks[index], &blocks[..index].iter().collect::<Vec<_>>());
    }
    feeders.into_iter().for_each(|feeder| test.absorb(feeder));
    Some(test)
}

#[test]
fn counting_tests_give_the_same_results_from_segments_in_any_order() {
    let problems = samples().into_par_iter().flat_map_iter(|(_, spec, values)| {
        let varied =
            ["start=77,budget=3001,share=0.4", "view=every3+pack20"].map(|keys| (with(&spec, keys), RANGES[0]));
        // A sample that has a view of its own cannot take another.
        let varied = varied.into_iter().filter(|(spec, _)| spec.matches("view=").count() < 2);
        let cases: Vec<_> = RANGES.into_iter().map(|range| (spec.clone(), range)).chain(varied).collect();
        cases.into_iter().flat_map(move |(spec, range)| {
            let from = scheduled(&spec, range).setup().and_then(|setup| setup.counts_apart_from());
            let length = from.map(|from| (4 * from.max(values)).max(1 << 17)).filter(|&length| length <= 1 << 21);
            length.into_iter().flat_map(move |length| streams(range, length)).filter_map(move |blocks| {
                let mut shared = shared_out(&spec, range, &blocks)?;
                difference(&format!("{spec} on {range}"), &mut fed(&spec, range, &blocks), &mut shared)
            })
        })
    });
    assert_none(problems.collect());
}

fn merged(spec: &str, parts: impl Iterator<Item = Vec<Block>>) -> MergedTest {
    let mut parts =
        parts.map(|blocks| (fed(spec, RANGES[0], &blocks), blocks.iter().map(|block| block.len() as u64).sum()));
    let (first, values) = parts.next().unwrap();
    let mut merged = MergedTest::new(first, values);
    parts.for_each(|(part, values)| merged.add(part, values));
    merged
}

/// Many short parts of unequal lengths, so that an error of one value in each would show.
#[test]
fn pooled_parts_of_sound_streams_are_calibrated() {
    let is_pooled = |spec: &str| scheduled(spec, RANGES[0]).merging() != Merging::Strongest;
    let problems =
        samples().into_par_iter().filter(|(_, spec, _)| is_pooled(spec)).flat_map_iter(|(_, spec, values)| {
            let parts = ((1 << 17) / values).clamp(2, 40);
            let run = |seed: u64| {
                let length = |part: u64| (values + part % 7) as usize;
                let stream = |part| blocks(RANGES[0], sound_in(RANGES[0], 1000 * seed + part).take(length(part)));
                let mut merged = merged(&spec, (0..parts).map(stream));
                let mut results = judged(merged.outcomes(), None);
                // NIST's own p-value of a few sequences is not uniform on one stream either. The verdict rests on the tail.
                for result in results.iter_mut().filter(|result| result.test.starts_with("nist-")) {
                    result.significance = result.significance.map(|both| Significance::of(both.tail).conservative());
                }
                results
            };
            let runs: Vec<_> = (0..setting("CALIBRATE_SEEDS", (1 << 23) / (parts * values).max(1 << 18))
                .max(FEWEST_SEEDS))
                .map(run)
                .collect();
            let seen =
                |results: &[crate::result::TestResult]| results.iter().map(|result| result.values).max().unwrap_or(0);
            let alone = judged(
                fed(&spec, RANGES[0], &blocks(RANGES[0], sound_in(RANGES[0], 0).take(values as usize)))
                    .outcomes(values),
                None,
            );
            let has_no_gain = seen(&runs[0]) <= seen(&alone);
            let no_gain = has_no_gain.then(|| format!("{spec}: {parts} parts rest on no more values than one"));
            miscalibrations(runs.iter().flatten()).into_iter().chain(no_gain)
        });
    assert_none(problems.collect());
}

/// A counting test starts afresh after each gap, and must not take its stretches for one.
#[test]
fn counting_tests_are_calibrated_across_gaps() {
    let is_exact = |spec: &str| matches!(scheduled(spec, RANGES[0]).merging(), Merging::Exact { .. });
    let problems =
        samples().into_par_iter().filter(|(_, spec, _)| is_exact(spec)).flat_map_iter(|(_, spec, values)| {
            let (spec, values) = (with(&spec, "share=0.7"), 2 * values as usize);
            let run = |seed| {
                let blocks = blocks(RANGES[0], sound_in(RANGES[0], seed).take(values));
                judged(fed(&spec, RANGES[0], &blocks).outcomes(values as u64), None)
            };
            let runs: Vec<_> = (0..setting("CALIBRATE_SEEDS", 30)).map(run).collect();
            miscalibrations(runs.iter().flatten())
        });
    assert_none(problems.collect());
}

#[test]
fn a_solver_keeps_the_finding_of_one_flawed_part() {
    let sound = |seed| blocks(RANGES[0], sound_in(RANGES[0], seed).take(2000));
    let congruential = std::iter::successors(Some(1u32), |x| Some(x.wrapping_mul(69069).wrapping_add(1)));
    let flawed = blocks(RANGES[0], congruential.map(u64::from).take(2000));
    let mut merged = merged("lattice:dims=3", [sound(1), flawed, sound(2)].into_iter());
    assert!(merged.pooled().is_empty());
    assert_eq!(merged.origins(), [1]);
    assert_eq!(judged(merged.strongest(), None)[0].status, crate::result::Status::Fail);
}

#[test]
fn groundwork_is_used_and_changes_no_result() {
    let specs = ["twins:bits=12,words=2,start=2^16", "twins:bits=12,place=12,budget=2^18,share=1/2", "repeats"];
    for (spec, bits) in specs.into_iter().flat_map(|spec| [8, 32, 64].map(|bits| (spec, bits))) {
        let range = Range::of_bits(bits);
        // It ends with a copy of its middle, so that `repeats` has something to count.
        let blocks =
            blocks(range, sound_in(range, 1).take(30 << 16).chain(sound_in(range, 1).skip(29 << 16).take(1 << 14)));
        let (mut plain, mut test, mut prepared) = (fed(spec, range, &blocks), scheduled(spec, range), 0);
        for (index, block) in blocks.iter().enumerate() {
            test.feed(block);
            if let Some((lookahead, later)) = test.lookahead().zip(blocks.get(index + 2)) {
                lookahead.prepare(later);
                prepared += later.outputs_waiting();
            }
        }
        let wasted: usize = blocks.iter().map(Block::outputs_waiting).sum();
        assert_eq!(difference(spec, &mut plain, &mut test), None);
        assert!(shown(&mut test)[0].is_ok());
        assert!(prepared >= 10 && 2 * wasted < prepared, "{spec} on {bits} bits wasted {wasted} of {prepared}");
    }
}
