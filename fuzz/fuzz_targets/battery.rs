//! Any text, as a battery file and as a test's specification: an error at worst.

#![no_main]

use rngbattery::Battery;

libfuzzer_sys::fuzz_target!(|text: &str| {
    // An include that is a path would have the fuzzer open files all over the machine.
    if !(text.contains('/') && text.contains("include")) && !text.contains('\\') {
        let _ = Battery::from_yaml(text);
    }
    let _ = Battery::from_tests([text]);
});
