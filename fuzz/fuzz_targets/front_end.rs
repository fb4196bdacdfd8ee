#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| caesar::fuzzing::front_end(bytes));
